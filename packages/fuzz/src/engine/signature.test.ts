import { expect, test } from 'vitest';
import { signatureOf } from './signature.js';

const BUNDLE = new URL('../../dist/index.js', import.meta.url).href;

function thrownAt(...frames: string[]) {
  const stack = ['Error: wrong', ...frames.map((frame) => `    at ${frame}`)].join('\n');
  return signatureOf({ error: Object.assign(new Error('wrong'), { stack }) }, 1);
}

test("in a bundle too, the frames beyond Kit's own do not tell two failures apart", () => {
  const found = thrownAt('/app/a.js:1:1', `async #watch (${BUNDLE}:5:5)`, 'async /app/t.js:9:9');

  expect(found).toBe(thrownAt('/app/a.js:1:1'));
  expect(found).not.toBe(thrownAt('/app/a.js:2:1'));
});
