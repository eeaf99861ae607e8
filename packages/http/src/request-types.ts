import type { Duration } from '@kit/core';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Response, Test } from 'supertest';
import type { EventStream } from './events.js';

/** supertest's response. Its body is untyped until `expectSchema` gives it a type. */
export interface ApiResponse<Body = Response['body']> extends Response {
  body: Body;
}

/** supertest's request, with two more checks, and server-sent events. */
export interface ApiRequest<Body = Response['body']> extends Test {
  /**
   * The response is JSON that holds `expected`. Objects may have more keys unless `exact` is set;
   * arrays must have the same length and order. vitest's matchers and regular expressions may
   * stand for any value.
   */
  expectJson(expected: unknown, options?: { exact?: boolean }): this;

  /**
   * The response is JSON that fits a Standard Schema, such as one of zod, valibot or arktype.
   * The body becomes the schema's output, but keeps the keys that the schema would strip.
   */
  expectSchema<Schema extends StandardSchemaV1>(
    schema: Schema,
  ): ApiRequest<StandardSchemaV1.InferOutput<Schema>>;

  /**
   * Sends the request, runs its checks on the status and headers, and gives the server-sent events.
   * `timeout` limits the wait for each event. Default: `'4s'`.
   *
   * @example
   * const events = await api.get('/feed').expect(200).events();
   * expect(await events.next()).toEqual({ event: 'joined', data: 'Alice' });
   */
  events(options?: { timeout?: Duration }): Promise<EventStream>;

  then<Fulfilled = ApiResponse<Body>, Rejected = never>(
    onFulfilled?: ((response: ApiResponse<Body>) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected>;
}
