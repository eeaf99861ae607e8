import type { Response } from 'supertest';

/** Throws, or rejects, if the response is not as it should be. */
export type Check = (response: Response) => unknown;

/** supertest passes a check that gives false or a promise that rejects. This one does not. */
export function customCheck(check: Check): Check {
  return async (response) => {
    const result = await check(response);
    if (result instanceof Error) throw result;
    if (result === false) throw new Error('A check gave false.');
  };
}

/** The parsed body. superagent gives `{}` for any other kind, which would pass for an object. */
export function jsonBody(response: Response): unknown {
  if (!/[/+]json$/i.test(response.type)) {
    throw new Error(`Expected JSON, but the Content-Type is ${response.type || 'missing'}.`);
  }
  if (!response.text) throw new Error('Expected JSON, but the body is empty.');
  return response.body;
}
