import { inspect } from 'node:util';
import { sleep } from '@kit/core';
import { expectCall, mock } from '@kit/mock';
import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { CORPUS, sandbox } from '../../test/sandbox.js';
import { fuzz } from '../index.js';
import { Recorder } from '../trace/recorder.js';
import { GLOBAL } from '../trace/trace.js';

type Property = (n: number, t: any) => unknown;

const once = (property: Property) => (t: any) => fuzz(t, fc.constant(1), property, { runs: 1 });
const raise = (error: unknown) => {
  throw error;
};

describe.for<[string, (property: Property) => Property]>([
  ['a property', (property) => property],
  ['an async property', (property) => async (n, t) => property(n, t)],
])('%s', ([, wrap]) => {
  test.for([null, false, 0, '', NaN])('fails by giving %o', async (result, t) => {
    const { message } = await sandbox(t).fail(once(wrap(() => result)));
    expect(message).toContain(`Input: 1\n\nThe property gave ${inspect(result)}.`);
  });

  test.for([undefined, true, { then: 1 }])('passes by giving %o', async (result, t) => {
    await expect(sandbox(t).run(once(wrap(() => result)))).resolves.toBeUndefined();
  });

  test.for([undefined, null, 'text'])('fails by throwing %o', async (thrown, t) => {
    const { message } = await sandbox(t).fail(once(wrap(() => raise(thrown))));
    expect(message).toContain('found a failure in case 1');
  });

  test('does not pass by fc.pre(), and helpers hear of no failure', async (t) => {
    const states = new Set();
    const property = wrap((_, t) => {
      t.onTestFinished(() => states.add(t.task.result.state));
      fc.pre(false);
    });
    const { message } = await sandbox(t).fail((t) =>
      fuzz(t, fc.nat(), property, { examples: [1], runs: 0 }),
    );
    expect([message, ...states]).toEqual([expect.stringContaining('ran no case'), 'pass']);
  });

  test('gets another input for each that fc.pre() skips', async (t) => {
    let calls = 0;
    await sandbox(t).run(once(wrap(() => fc.pre(++calls > 2))));
    expect(calls).toBe(3);
  });

  test.for([new Error('mine'), undefined])(
    'that throws %o on a saved input says so',
    async (thrown, t) => {
      const { fail, write } = sandbox(t);
      write(`${CORPUS}/a.json`, '{"kitFuzz": 1, "value": 1}');
      const { message, cause } = await fail(once(wrap(() => raise(thrown))), { timeout: 5000 });
      expect(message).toContain('still fails');
      expect(cause).toBe(thrown);
    },
  );

  test('that skips the test blames no input', async (t) => {
    const { fail, saved } = sandbox(t);
    const skip = Object.assign(new Error('skipped'), { code: 'VITEST_PENDING' });
    expect(await fail(once(wrap(() => raise(skip))))).toBe(skip);
    expect(saved()).toEqual([]);
  });
});

describe('scopes', () => {
  test('each case has its own, which ends before the next begins', async (t) => {
    const events: string[] = [];
    const scopes = new Set();
    await sandbox(t).run((t) =>
      fuzz(
        t,
        fc.nat(),
        (_, t) => {
          scopes.add(t);
          t.onTestFinished(() => void events.push('first'));
          t.onTestFinished(() => sleep(1).then(() => void events.push('second')));
          events.push('case');
        },
        { runs: 2 },
      ),
    );
    expect(events.join(' ')).toBe('case second first case second first');
    expect(scopes.size).toBe(2);
  });

  test("a mock's unmet expectation fails its case", async (t) => {
    const { message } = await sandbox(t).fail((t) =>
      fuzz(t, fc.nat(), (n, t) => {
        const log = mock<{ add(n: number): void }>(t);
        expectCall(() => log.add(n)).returns(undefined);
        if (n < 10) log.add(n);
      }),
    );
    expect(message).toMatch(/Input: 10\n[^]*add\(10\)/);
  });

  test('a clean-up that throws fails its case, but does not hide an earlier failure', async (t) => {
    const giving = (result: boolean) =>
      once((_, t) => (t.onTestFinished(() => raise(new Error('untidy'))), result));
    expect((await sandbox(t).fail(giving(true))).message).toContain('untidy');
    expect((await sandbox(t).fail(giving(false))).message).toContain('gave false');
  });

  test.for([0, 1])('a check that comes after its case and %i others is refused', async (n, t) => {
    let scope: any;
    await sandbox(t).run(
      once((_, t) => {
        scope = t;
        expect(t.task.result.state).toBe('run');
        if (n > 0) t.onTestFinished(() => {});
      }),
    );
    expect(() => scope.onTestFinished(() => {})).toThrow('This case has ended');
  });

  test('helpers hear of no failure in an example that passes', async (t) => {
    const states: string[] = [];
    const property: Property = (_, t) => t.onTestFinished(() => states.push(t.task.result.state));
    await sandbox(t).run((t) => fuzz(t, fc.nat(), property, { examples: [1], runs: 0 }));
    expect(states).toEqual(['pass']);
  });

  test('helpers hear of a saved failure', async (t) => {
    const { fail, write } = sandbox(t);
    write(`${CORPUS}/a.json`, '{"kitFuzz": 1, "value": 1}');
    const states: string[] = [];
    const property: Property = (_, t) => {
      t.onTestFinished(() => states.push(t.task.result.state));
      return false;
    };
    for (const timeout of [0, 5000, 2 ** 40]) await fail(once(property), { timeout });
    expect(states).toEqual(['fail', 'fail', 'fail']);
  });

  test('helpers hear of one failure, the smallest', async (t) => {
    const failed: number[] = [];
    await sandbox(t).fail((t) =>
      fuzz(t, fc.nat(), (n, t) => {
        t.onTestFinished(() => void (t.task.result?.state === 'fail' && failed.push(n)));
        return n < 10;
      }),
    );
    expect(failed).toEqual([10]);
  });
});

describe('a case that does not end', () => {
  const timeout = 200;

  test('fails without being shrunk, once its clean-up has run', async (t) => {
    const cleanUp = vi.fn();
    const hang: Property = (_, t) => {
      t.onTestFinished(() => sleep(1).then(cleanUp));
      return sleep(5 * timeout);
    };
    const { message } = await sandbox(t).fail(once(hang), { timeout });
    expect(message).toMatch(/It did not finish in time[^]*Shrinking stopped: the case hangs/);
    expect(cleanUp).toHaveBeenCalledOnce();
  });

  test('is stopped if it is saved and holds the thread', async (t) => {
    const spin = () => {
      for (const end = Date.now() + 10 * timeout; Date.now() < end;);
    };
    const { fail, write } = sandbox(t);
    write(`${CORPUS}/a.json`, '{"kitFuzz": 1, "value": 1}');
    expect((await fail(once(spin), { timeout })).message).toContain(
      'did not finish in time, and was stopped',
    );
  });

  test('fails even if its instrumented code catches the error that stops it', async (t) => {
    const recorder = new Recorder();
    vi.stubGlobal(GLOBAL, recorder);
    t.onTestFinished(() => void vi.unstubAllGlobals());
    const spin = () => {
      try {
        for (const end = Date.now() + 10 * timeout; Date.now() < end;) recorder.turn(0);
      } catch {
        return true;
      }
    };
    const { message } = await sandbox(t).fail(once(spin), { timeout });
    expect(message).toMatch(/and was stopped[^]*Shrinking stopped: the case hangs/);
  });
});
