import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzz } from './index.js';

const encode = (text: string) => Buffer.from(text).toString('base64url');
const decode = (code: string) => Buffer.from(code, 'base64url').toString();

test('decoding undoes encoding', async (t) => {
  const text = fc.string({ unit: 'binary' });
  await fuzz(t, text, (input) => expect(decode(encode(input))).toBe(input), { examples: ['é'] });
});
