import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import pg from 'pg';
import type { TestContext } from 'vitest';

const ENTRY = new URL('../dist/index.js', import.meta.url).href;

/** Starts a server in a process group of its own, which stands for a test run. */
export async function startInRun(t: TestContext, call: string, env: NodeJS.ProcessEnv = {}) {
  const script = `const kit = await import('${ENTRY}');
    console.log(JSON.stringify(await kit.${call}));
    process.stdin.resume().on('end', process.exit);`;
  const run = spawn(process.execPath, ['--input-type=module', '-e', script], {
    env: { ...process.env, ...env },
    detached: true,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  t.onTestFinished(() => void run.stdin.destroy());
  const [line] = await Promise.race([
    once(createInterface({ input: run.stdout }), 'line'),
    once(run, 'exit').then(() => Promise.reject(new Error('The run ended early.'))),
  ]);
  return { server: JSON.parse(line), signal: (name: string) => process.kill(-run.pid!, name) };
}

export async function show(url: string, setting: string) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(`show ${setting}`).finally(() => client.end())).rows[0][setting];
}
