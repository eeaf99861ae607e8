import { expect, test } from 'vitest';
import { connect, value } from '../../test/harness.js';
import { runVitest } from '../../test/run-project.js';

test.for([['--pool=forks'], ['--pool=threads', '--no-isolate', '--maxWorkers=1']])(
  "'@kit/db/env' with %s",
  async (args, t) => {
    const { output, ...result } = await runVitest(t, 'project', ['--project=env', ...args]);

    expect(result).toEqual({ count: 15, surprises: [] });
    expect(output).toContain('cannot isolate concurrent tests');
    expect(output).toContain("two databases: its own under 'reset'");
    expect(output).toContain('LISTEN cannot work here');
    expect(output).toContain(
      `The last SQL of "fails: throws":\n  insert into items (name) values ($1)  -- 'thrown'`,
    );
    expect(output).not.toContain('Unhandled');
  },
);

test('time-outs, retries and concurrent tests; KIT_KEEP leaves the server up', async (t) => {
  const { output, ...result } = await runVitest(t, 'project', ['--project=plain'], {
    KIT_BACKEND: 'local',
    KIT_KEEP: '1',
  });
  const pid = Number(/Stop it with: kill (\d+)/.exec(output)?.[1]);
  const url = [...output.matchAll(/psql '(.+)'/g)].at(-1)?.[1] ?? '';
  try {
    expect(result).toEqual({ count: 5, surprises: [] });
    expect(await value(await connect(t, url), 'select name from items')).toBe('evidence');
  } finally {
    process.kill(pid);
  }
  await expect
    .poll(() => connect(t, url).catch(({ code }) => code), { timeout: 20_000 })
    .toBe('ECONNREFUSED');
});
