/** The part of vitest's project that a global set-up needs. */
export interface Project {
  config: { root: string };
  provide(key: never, value: never): void;
}

/** A vitest globalSetup. Called with no project, it serves this process and its children. */
export type GlobalSetup = (project?: Project) => Promise<() => Promise<void>>;

function variableOf(key: string): string {
  return `KIT_PROVIDED_${key.replace(/\W/g, '_')}`;
}

/** Hands a value from a global set-up to the tests. Gives the function that takes it back. */
export function provide(project: Project | undefined, key: string, value: unknown): () => void {
  if (project !== undefined) {
    project.provide(`kit:${key}` as never, value as never);
    return () => undefined;
  }
  process.env[variableOf(key)] = JSON.stringify(value);
  return () => void delete process.env[variableOf(key)];
}

export function providedByVariable<Value>(key: string): Value | undefined {
  const text = process.env[variableOf(key)];
  return text === undefined ? undefined : (JSON.parse(text) as Value);
}

let vitest: Promise<typeof import('vitest') | undefined> | undefined;

export async function provided<Value>(key: string): Promise<Value | undefined> {
  const value = providedByVariable<Value>(key);
  if (value !== undefined) return value;
  try {
    return (await (vitest ??= import('vitest')))?.inject(`kit:${key}` as never);
  } catch {
    // Outside a vitest worker.
    return undefined;
  }
}

export function missingSetup(caller: string, server: string, from: string, options: string): Error {
  const file = `test/${server.toLowerCase()}.ts`;
  return new Error(
    [
      `${caller} needs a global set-up that starts ${server}. Create ${file}:`,
      `  import { setup${server} } from '${from}';`,
      `  export default setup${server}(${options});`,
      'and name it in vitest.config.ts:',
      `  test: { projects: tiers({ globalSetup: ['${file}'] }) }`,
      'The unit tier never runs it, so call the test file *.integration.test.ts.',
    ].join('\n'),
  );
}
