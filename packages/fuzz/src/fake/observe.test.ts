import { compare } from '@kit/core/value';
import { expect, test } from 'vitest';
import { PAIRS } from '../../../core/test/pairs.js';
import { decode } from '../corpus/decode.js';
import { canStore, encode } from '../corpus/encode.js';
import { CannotRun } from '../engine/target.js';
import { endAlike, observe } from './observe.js';

async function verdict(act: (n: number) => unknown, other: number) {
  const side = (n: number) =>
    observe('fake', { get: () => act(n) }, { method: 'get', args: [] }, (value) => value);
  try {
    return endAlike(await side(1), await side(other)) ? 'same' : 'different';
  } catch (error) {
    expect(error).toBeInstanceOf(CannotRun);
    return 'refused';
  }
}

test.for(PAIRS.filter((pair) => !pair.isClassOnly))(
  'verifyFake tells $name apart or refuses it, returned or thrown',
  async ({ name, make, isSealed }) => {
    const fail = (n: number) => Promise.reject(new Error('failed', { cause: make(n) }));
    expect([await verdict(make, 2), await verdict(fail, 2)]).not.toContain('same');
    if (!isSealed) expect(await verdict(make, 1)).toBe(name === 'a cycle' ? 'refused' : 'same');
  },
);

test.for(PAIRS)('the corpus gives $name back whole, or does not take it', ({ make }) => {
  const value = make(1);
  const back = canStore(value) ? decode(JSON.parse(JSON.stringify(encode(value)))) : value;
  expect(compare(value, back, { strict: true })).toBe('same');
});
