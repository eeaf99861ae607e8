import { expect, test } from 'vitest';
import { stoppably } from './stoppably.js';

test("a property's own error keeps its stack", () => {
  const action = () => {
    throw new Error('mine');
  };
  expect(() => stoppably(action, 5000)).toThrow(
    expect.objectContaining({ stack: expect.stringMatching(/^Error: mine\n/) }),
  );
});

test('a loop that is stopped has the timeout as its cause', () => {
  const spin = () => {
    for (const end = Date.now() + 2000; Date.now() < end;);
  };
  const cause = expect.objectContaining({ code: 'ERR_SCRIPT_EXECUTION_TIMEOUT' });
  expect(() => stoppably(spin, 1)).toThrow(expect.objectContaining({ cause }));
});
