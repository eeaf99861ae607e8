import { test } from 'vitest';

if (process.env.TROUBLE === 'load') throw new Error('cannot load');

test('is fine in itself', ({ skip }) => {
  if (process.env.TROUBLE === 'skip') skip();
  if (process.env.TROUBLE === 'rejection') Promise.reject(new Error('nobody awaits this'));
  if (process.env.TROUBLE === 'kill') process.kill(process.ppid, 'SIGKILL');
  while (process.env.TROUBLE === 'hang');
  return new Promise((resolve) => setTimeout(resolve, 10));
});
