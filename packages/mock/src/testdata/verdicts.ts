import { beforeEach, describe, test, vi } from 'vitest';
import { expectCall, mock, when } from '../index.js';

const swallow = (action: () => unknown) => {
  try {
    action();
  } catch {}
};

test('fails: unmet', (t) => {
  const repo = mock<any>(t);
  expectCall(() => repo.save(1));
});

test('fails: swallowed', (t) => {
  const repo = mock<any>(t);
  swallow(() => repo.save(1));
});

test('fails: not swallowed', (t) => {
  const repo = mock<any>(t);
  repo.save(1);
});

test('fails: swallowed on every retry', { retry: 2 }, (t) => {
  swallow(() => mock<any>(t).save(1));
});

let attempt = 0;
test('passes: met on the retry', { retry: 1 }, (t) => {
  const repo = mock<any>(t);
  expectCall(repo.save);
  if (attempt++ === 1) repo.save();
});

test('passes: unused rejections', async (t) => {
  const repo = mock<any>(t);
  when(repo.save).rejects(new Error('unused'));
  when(repo.load).returns(Promise.reject(new Error('unused')));
  await new Promise((resolve) => setTimeout(resolve, 5));
});

describe.concurrent('concurrent', () => {
  test.for(['passes: own call', 'fails: no call'])('%s', async (name, t) => {
    const repo = mock<any>(t);
    expectCall(repo.save);
    await new Promise((resolve) => setTimeout(resolve, 5));
    if (name.startsWith('passes')) repo.save();
  });
});

describe('shared', () => {
  let repo: any;
  beforeEach((t) => {
    repo = mock(t);
    when(repo.load).returns('default');
  });

  test('passes: overrides a default under fake timers', (t) => {
    vi.useFakeTimers();
    when(repo.load).returns('own');
    t.expect(repo.load()).toBe('own');
    vi.useRealTimers();
  });
});

let leaked: any;
test('passes: leaks its mock', (t) => {
  leaked = mock(t, { save() {} });
});

test('passes: swallows a late call', () => swallow(() => leaked.save('late')));
