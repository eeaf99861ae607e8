import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { took } from '../../test/harness.js';
import { readBody } from './body.js';

const read = (encoding: string, bytes: Buffer) =>
  readBody({
    outcome: took(1),
    headers: { 'content-type': 'application/json', 'content-encoding': encoding },
    chunks: [bytes],
  });

test.for([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['Deflate', deflateRawSync],
  ['br', brotliCompressSync],
  ['gzip, br', (text) => brotliCompressSync(gzipSync(text))],
] as const)('a body in %s is decoded', ([encoding, encode]) => {
  expect(read(encoding, encode('{"a":1}'))).toEqual([took(1), { a: 1 }]);
  expect(read(encoding, Buffer.alloc(0))).toEqual([took(1), '']);
});

test.for([
  ['not valid gzip', 'gzip', () => gzipSync('{"a":1}').subarray(0, -4)],
  ['cannot decode', 'compress', () => Buffer.from('{}')],
  ['over 64 MB', 'gzip', () => Buffer.concat(Array(65).fill(gzipSync(Buffer.alloc(2 ** 20))))],
] as const)('a body fails its step: %s', ([reason, encoding, bytes]) => {
  const [outcome] = read(encoding, bytes());
  expect(outcome).toMatchObject({ kind: 'failed', reason: expect.stringContaining(reason) });
});
