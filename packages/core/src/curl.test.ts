import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { curlLine } from './curl.js';

const url = 'http://127.0.0.1:1/a';

/** Runs the line in a shell whose `curl` prints its arguments, and then its input. */
function run(line, env = {}) {
  const script = `curl() { printf '%s\\0' "$@"; cat; }\n${line}`;
  return execFileSync('/bin/sh', ['-c', script], { env: { ...process.env, ...env }, input: '' });
}

test('a plain request reads plainly', () => {
  const headers = { host: '127.0.0.1:1', 'content-type': 'application/json', 'content-length': 7 };
  expect(curlLine({ method: 'POST', url, headers, body: '{"a":1}' })).toBe(
    `curl -i -X POST ${url} -H 'content-type: application/json' --data-raw '{"a":1}'`,
  );
});

test('keeps curl from changing the request', () => {
  expect(
    curlLine({ method: 'HEAD', url: `${url}/../b?c[]=1`, headers: { 'x-a': '' }, insecure: true }),
  ).toBe(`curl --head --insecure --globoff --path-as-is '${url}/../b?c[]=1' -H 'x-a;'`);
  expect(curlLine({ method: 'PUT', url, body: '@a' })).toContain('-H Content-Type: --data-raw @a');
});

test('any body reaches curl byte for byte, from one line', { timeout: 30_000 }, () => {
  const shellText = fc.string({ unit: fc.constantFrom(...'\'"$`\\%-!;\n é()a'), minLength: 1 });
  const property = fc.property(fc.oneof(shellText, fc.uint8Array({ minLength: 1 })), (body) => {
    const line = curlLine({ method: 'POST', url, body });
    const tail = line.startsWith('printf') ? ['@-\0', body] : ['--data-raw\0', body, '\0'];
    const expected = Buffer.concat(tail.map((part) => Buffer.from(part)));
    expect(line).not.toContain('\n');
    expect(run(line).subarray(-expected.length)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('secrets become variables, one for each value', () => {
  const line = curlLine({
    method: 'POST',
    url: 'http://me:login@127.0.0.1:1/?token=one',
    headers: { authorization: 'Bearer abc', 'x-name': 'caf\xe9\t' },
    body: '{"token":"two",\n"pwd":"three"}',
  });
  expect(line).not.toMatch(/login|one|abc|two|three/);
  const env = {
    SECRET_PASSWORD: 'l',
    SECRET_TOKEN: '1',
    SECRET_TOKEN_2: '2',
    SECRET_PWD: '%s',
    SECRET_AUTHORIZATION: 'a',
  };
  expect(run(line, env).toString('latin1').split('\0')).toEqual(
    expect.arrayContaining([
      'http://me:l@127.0.0.1:1/?token=1',
      'authorization: Bearer a',
      'x-name: caf\xe9\t',
      '{"token":"2",\n"pwd":"%s"}',
    ]),
  );
});

test('a long body goes into a file', (t) => {
  const body = 'x'.repeat(200_000);
  const file = /--data-binary '?@([^']+)/.exec(curlLine({ method: 'POST', url, body }))![1]!;
  t.onTestFinished(() => rmSync(dirname(file), { recursive: true }));
  expect(readFileSync(file, 'utf8')).toBe(body);
});
