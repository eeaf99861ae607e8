import { sleep } from '@kit/core';
import * as fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { CORPUS, sandbox } from '../../test/sandbox.js';
import { fuzz } from '../index.js';

vi.setConfig({ testTimeout: 30_000 });

describe('a failure', () => {
  test('is found, shrunk, saved, and replayed until it is fixed', async (t) => {
    const { fail, run, saved } = sandbox(t);
    const error = await fail((t) => fuzz(t, fc.nat(), (n) => expect(n).toBeLessThan(1000)));
    expect(error.message).toMatch(
      /^fuzz\(\) found a failure in case \d+, and shrank it in \d+ steps?.\n\nInput: 1000\n\nexpected 1000 to be less than 1000\n\nSaved as .*\nTo repeat this run, set KIT_SEED=1.\n\nBefore shrinking.*\nInput: \d+$/,
    );
    expect(error.stack).toMatch(/Input: \d+\n\s+at .*fuzz\.test\.ts/);
    expect(error.cause.name).toBe('AssertionError');
    expect(saved()).toEqual([1000]);

    const again = await fail((t) => fuzz(t, fc.constant(0), (n) => n < 1000));
    expect(again.message).toMatch(/^The saved failure .*\.json still fails.\n\nInput: 1000/);
    const seen: number[] = [];
    await run((t) =>
      fuzz<number>(t, fc.constant(0), (n) => seen.push(n), { examples: [7], runs: 2 }),
    );
    expect(seen).toEqual([7, 1000, 0, 0]);
  });

  test('in an example is named, and not saved', async (t) => {
    const { fail, saved } = sandbox(t);
    const error = await fail((t) => fuzz(t, fc.nat(), async (n) => n > 0, { examples: [1, 0] }));
    expect(error.message).toBe('Example 2 fails.\n\nInput: 0\n\nThe property gave false.');
    expect(saved()).toEqual([]);
  });

  test('shows and saves the input as it was before the property changed it', async (t) => {
    const { fail, saved } = sandbox(t);
    const rows = fc.array(fc.record({ tags: fc.array(fc.nat()) }, { noNullPrototype: true }));
    const error = await fail((t) =>
      fuzz(t, rows, (all) => all.splice(0).every(({ tags }) => tags.splice(0).length < 2)),
    );
    expect(error.message).toContain('Input: [ { tags: [ 0, 0 ] } ]');
    expect(saved()).toEqual([[{ tags: [0, 0] }]]);
  });

  test('that cannot be stored says so, with the seed and the unchanged input', async (t) => {
    const { fail, saved } = sandbox(t);
    class Box {
      constructor(public n: number) {}
    }
    const boxes = fc.nat().map((n) => new Box(n));
    const { message } = await fail((t) => fuzz(t, boxes, (box) => box.n++ < 5));
    expect(message).toMatch(
      /Input: Box { n: 5 }[^]*cannot be stored.*instance of Box.\n.*KIT_SEED=1/,
    );
    const called = await fail((t) => fuzz(t, fc.func(fc.nat()), (f) => f('x') < 0));
    expect(called.message).toMatch(/\["x"\][^]*cannot be stored.*holds a function/);
    expect(saved()).toEqual([]);
  });

  test.for([false, true])(
    'stays itself while it shrinks, beside others (async: %s)',
    async (isAsync, t) => {
      const { fail, saved } = sandbox(t);
      const refuse = (why: string) => expect.fail(why);
      function check(n: number) {
        if (n >= 1000) refuse(`${n} is large`);
        if (n < 10) refuse(`${n} is small`);
      }
      const property = isAsync ? (n: number) => Promise.resolve(n).then(check) : check;
      const { message, cause } = await fail((t) => fuzz(t, fc.noBias(fc.nat()), property));
      expect(message).toMatch(
        /Input: 1000\n\n1000 is large\n[^]*a different failure.\n\nInput: 0\n\n0 is small\n\nSaved as [^\n]*$/,
      );
      expect(cause.message).toBe('1000 is large');
      expect(saved().sort()).toEqual([0, 1000]);
    },
  );

  test('is told from another at the same place by its first words, but not by the input', async (t) => {
    const { fail, saved } = sandbox(t);
    const words = fc.noBias(fc.stringMatching(/^[a-z]+$/).filter((word) => word.length !== 2));
    await fail((t) =>
      fuzz(t, words, (word) =>
        Promise.reject(new Error(`${word.length > 1 ? 'Unknown' : 'Short'} word ${word}`)),
      ),
    );
    expect(saved().sort()).toEqual(['a', 'aaa']);
  });

  test.for([(n: unknown) => n, (n: unknown) => ({ lines: [{ n }] })])(
    'is told from another of the same assertion by the kind of value that is wrong',
    async (wrap, t) => {
      const { fail, saved } = sandbox(t);
      const echo = (n: number) => (n >= 1000 ? NaN : n < 10 ? n + 1 : n);
      await fail((t) =>
        fuzz(t, fc.noBias(fc.nat()), (n) => void expect(wrap(echo(n))).toEqual(wrap(n))),
      );
      expect(saved().sort()).toEqual([0, 1000]);
    },
  );

  test('is also shown as it was found, since two bugs may fail alike', async (t) => {
    const seen: number[] = [];
    const { message } = await sandbox(t).fail((t) =>
      fuzz(t, fc.noBias(fc.nat()), (n) => seen.push(n) > 0 && n >= 10 && n < 1000),
    );
    expect(message).toContain('Input: 0\n');
    expect(message).toContain(
      `Before shrinking, which may have led to another bug:\nInput: ${seen[0]}`,
    );
  });

  test('that does not repeat still fails, and says so', async (t) => {
    let calls = 0;
    const { message } = await sandbox(t).fail((t) => fuzz(t, fc.nat(), () => calls++ !== 3));
    expect(message).toContain('It passed on a second try');
  });
});

describe('seeds', () => {
  test('a run repeats itself, unless KIT_SEED changes it', async (t) => {
    const { run } = sandbox(t);
    const inputs = async () => {
      const seen: number[] = [];
      await run((t) => fuzz(t, fc.gen(), (gen) => seen.push(gen(fc.integer))));
      return seen;
    };
    const first = await inputs();
    expect(new Set(first).size).toBeGreaterThan(50);
    expect(await inputs()).toEqual(first);
    vi.stubEnv('KIT_SEED', '2');
    expect(await inputs()).not.toEqual(first);
    vi.stubEnv('KIT_SEED', '2x');
    await expect(inputs()).rejects.toThrow('KIT_SEED is "2x"');
  });

  test('exploring finds what the short pass misses, and its seed finds it again', async (t) => {
    const find = async (time: string, seed = '') => {
      const { run } = sandbox(t);
      vi.stubEnv('KIT_FUZZ_TIME', time).stubEnv('KIT_SEED', seed);
      const rare = (t: any) => fuzz(t, fc.nat(), (n) => n % 5000 !== 1234);
      return run(rare).catch((error) => error.message.replace(/Saved as.*/, ''));
    };
    expect(await find('')).toBeUndefined();
    const message = await find('20s');
    expect(await find('20s', /KIT_SEED=(\d+) KIT_FUZZ_TIME=20s/.exec(message)![1])).toBe(message);
  });
});

describe('time', () => {
  const timeout = 1000;

  test('a slow property stops with the best counterexample so far', async (t) => {
    const { fail, saved } = sandbox(t);
    const long = fc.array(fc.nat(), { minLength: 100, maxLength: 100 });
    const { message } = await fail((t) => fuzz(t, long, () => sleep(40).then(() => false)), {
      timeout,
    });
    expect(message).toContain('Shrinking stopped: time ran out');
    expect(saved()).toHaveLength(1);
  });

  test('a slow property that holds runs fewer cases, and says so', async (t) => {
    const { run, printed } = sandbox(t);
    await run((t) => fuzz(t, fc.nat(), () => sleep(30)), { timeout: 2000 });
    expect(printed.join()).toMatch(/had time for \d+ of 100 cases/);
  });

  test('a case that hangs is saved and cleaned up, under fake timers too', async (t) => {
    const { fail, saved } = sandbox(t);
    vi.useFakeTimers();
    t.onTestFinished(() => void vi.useRealTimers());
    const cleanUp = vi.fn();
    const hang = (_: number, t: any) => new Promise(() => t.onTestFinished(cleanUp));
    const { message } = await fail((t) => fuzz(t, fc.constant(4), hang), { timeout });
    expect(message).toContain('It did not finish in time');
    expect(cleanUp).toHaveBeenCalledOnce();
    expect(saved()).toEqual([4]);
  });

  test('a saved failure that never returns is stopped', async (t) => {
    const { fail, write } = sandbox(t);
    write(`${CORPUS}/a.json`, '{"kitFuzz": 1, "value": -1}');
    const spin = (n: number) => {
      while (n < 0);
    };
    const { message } = await fail((t) => fuzz(t, fc.nat(), spin), { timeout });
    expect(message).toMatch(/still fails.\n\nInput: -1\n\nIt did not finish in time/);
  });

  test('examples that do not fit in the time fail', async (t) => {
    const examples = Array(100).fill(1);
    const slow = (t: any) => fuzz(t, fc.nat(), () => sleep(50), { examples });
    expect((await sandbox(t).fail(slow, { timeout })).message).toMatch(
      /Time ran out|not finish in time/,
    );
  });

  test('exploring after the test blames no input for a set-up that has gone', async (t) => {
    const { fail, saved } = sandbox(t);
    vi.stubEnv('KIT_FUZZ_TIME', '10s');
    let isUp = true;
    const error = await fail((t) => fuzz(t, fc.nat(), () => isUp).then(() => (isUp = false)), {
      timeout: 5000,
    });
    expect(error.message).toContain('Move the timeout into the config');
    expect(saved()).toEqual([]);
  });
});

test.for<[string, (t: any) => unknown]>([
  ['ran no case', (t) => fuzz(t, fc.nat(), () => {}, { runs: 0 })],
  ['fc.pre() skipped', (t) => fuzz(t, fc.nat(), (n) => fc.pre(n < 0), { examples: [-1] })],
  ['Await it', (t) => void fuzz(t, fc.nat(), () => sleep(5), { runs: 1 })],
  ['an arbitrary of fast-check', (t) => fuzz(t, fc.nat as any, () => {})],
  ['a function as its property', (t) => fuzz(t, fc.nat(), fc.nat() as any)],
  ['from 0 up as runs', (t) => fuzz(t, fc.nat(), () => {}, { runs: NaN })],
  ['Did you mean "runs"', (t) => fuzz(t, fc.nat(), () => {}, { run: 1 } as any)],
])('fails with "%s"', async ([message, body], t) => {
  expect((await sandbox(t).fail(body)).message).toContain(message);
});

describe('the corpus', () => {
  const passing = (t: any) => fuzz(t, fc.nat(), () => {});

  test('a corrupt entry fails by name', async (t) => {
    const { write, fail } = sandbox(t);
    write(`${CORPUS}/broken.json`, '{"kitFuzz": 1, "val');
    expect((await fail(passing)).message).toMatch(
      /^Cannot read the saved failure .*broken\.json: /,
    );
  });

  test('a renamed test or file does not lose its entries in silence', async (t) => {
    const { write, fail, run } = sandbox(t);
    write(`${CORPUS}/a.json`, '{"kitFuzz": 1, "value": 1}');
    write(`${CORPUS}/.DS_Store`, '');
    await run(passing);
    expect((await fail(passing, { name: 'new' })).message).toMatch(/case belong to no test.*new\./);
    write('testdata/fuzz/old.test.ts/case/a.json', '');
    expect((await fail(passing)).message).toContain('old.test.ts');
  });

  test('each call in a test has its own', async (t) => {
    const { write, fail } = sandbox(t);
    write(`${CORPUS}.2/a.json`, '{"kitFuzz": 1, "value": -1}');
    const twice = async (t: any) => {
      for (const _ of [1, 2]) await fuzz(t, fc.nat(), (n) => n >= 0);
    };
    expect((await fail(twice)).message).toMatch(/case\.2.a\.json still fails/);
    expect((await fail(passing)).message).toContain('case.2 belong to no test');
  });
});
