import type { StandardSchemaV1 } from '@standard-schema/spec';
import { jsonBody, type Check } from './check.js';
import { formatPath, isRecord, listing } from './json-path.js';

/** A schema that strips a leaked field must not hide it from the test's next assertion. */
function withStrippedKeys(output: unknown, sent: unknown): unknown {
  if (output === sent) return output;
  if (Array.isArray(output) && Array.isArray(sent) && output.length === sent.length) {
    return output.map((item, i) => withStrippedKeys(item, sent[i]));
  }
  if (!isRecord(output) || !isRecord(sent) || output.constructor !== Object) return output;
  const kept = Object.entries(output).map(([key, item]) => [
    key,
    withStrippedKeys(item, sent[key]),
  ]);
  return { ...sent, ...Object.fromEntries(kept) };
}

function describeIssue({ path = [], message }: StandardSchemaV1.Issue): string {
  return `${formatPath(path.map((step) => (typeof step === 'object' ? step.key : step)))}: ${message}`;
}

export function schemaCheck(schema: StandardSchemaV1, accept: (body: unknown) => void): Check {
  if (typeof schema?.['~standard']?.validate !== 'function') {
    throw new TypeError(
      'expectSchema() takes a Standard Schema, such as one of zod, valibot or arktype. ' +
        'To compare with a value, use expectJson().',
    );
  }
  return async (response) => {
    const body = jsonBody(response);
    const result = await schema['~standard'].validate(body);
    if (result.issues) {
      throw new Error(
        listing('The JSON does not fit the schema:', result.issues.map(describeIssue)),
      );
    }
    accept(withStrippedKeys(result.value, body));
  };
}
