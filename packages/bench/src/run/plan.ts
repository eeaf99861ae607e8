import { resolve } from 'node:path';
import { UsageError } from '@kit/core';
import { Child } from './child-process.js';
import type { RunOptions } from './options.js';

export interface Planned {
  name: string;
  file: string;
  /** The environment as the file's global set-up left it. */
  env: NodeJS.ProcessEnv;
}

/** A process that holds a file's global set-up until the run ends. */
export interface Host {
  file: string;
  child: Child;
}

/** Runs the user's code. If that fails, reports it under `name` and gives undefined. */
export type Attempt = <Value>(name: string, work: Promise<Value>) => Promise<Value | undefined>;

/** Loads each file for its names, and starts the global set-ups that the chosen ones need. */
export async function plan(
  { files, filter, timeout }: RunOptions,
  inherited: NodeJS.ProcessEnv,
  hosts: Host[],
  attempt: Attempt,
): Promise<Planned[]> {
  const planned: Planned[] = [];
  const fileOf = new Map<string, string>();
  let allLoaded = true;
  for (const file of files) {
    const child = new Child(timeout, inherited);
    hosts.push({ file, child });
    const listed = await attempt(file, child.ask({ do: 'list', file: resolve(file) }));
    allLoaded &&= listed !== undefined;
    if (listed?.names.length === 0) {
      throw new UsageError(
        `${file} declares no benchmark. Call benchmark() from @kit/bench in it.`,
      );
    }
    for (const name of listed?.names ?? []) {
      if (fileOf.has(name)) {
        throw new UsageError(`${file}: ${fileOf.get(name)} already has a ${name}. Rename one.`);
      }
      fileOf.set(name, file);
    }
    const chosen = listed?.names.filter((name) => filter.test(name)) ?? [];
    if (chosen.length > 0 && listed?.hasSetUp) {
      const env = await attempt(file, child.ask({ do: 'setUp' }));
      if (env !== undefined) planned.push(...chosen.map((name) => ({ name, file, env })));
    } else {
      await hosts.pop()!.child.end();
      planned.push(...chosen.map((name) => ({ name, file, env: inherited })));
    }
  }
  const names = [...fileOf.keys()];
  if (allLoaded && !names.some((name) => filter.test(name))) {
    throw new UsageError(`--filter ${filter.source} matches none of: ${names.join(', ')}.`);
  }
  return planned;
}
