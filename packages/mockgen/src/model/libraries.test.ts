// The shapes of the clients that teams mock most, cut down to what made each one hard.
import { expect, test, vi } from 'vitest';
import { project, tsconfig } from '../../test/project.js';

vi.setConfig({ testTimeout: 60_000 });

const FILES = {
  'tsconfig.json': tsconfig({ lib: ['es2023'], types: ['node'] }),
  'log.ts': `
    interface Basics { info(line: string): void }
    export type Log<Levels extends string = never> = Basics & { [K in Levels]: (line: string) => void };
    export type Mixed<T> = Basics & T;
    export type Present<T> = T & {};
    export type Level = 'info' | 'warn';
    export namespace Log { export interface Options { flush(): void } }`,
  'runtime.d.ts': `
    type Settings = { name: string };
    declare namespace Plugins { export { Settings } }
    declare namespace Kinds { export { Plugins } }
    export { Kinds };`,
  'whole.d.cts': 'declare namespace whole { interface Row { id: number } } export = whole;',
  'client.d.cts': `
    import * as runtime from './runtime.js';
    import Plugins = runtime.Kinds.Plugins;
    import whole = require('./whole.cjs');
    export class Client<S extends Plugins.Settings = Plugins.Settings, R extends whole.Row = whole.Row> {
      connect(settings: S): Promise<R>;
    }
    export namespace Db {
      export interface Lazy<V> extends Promise<V> { [Symbol.toStringTag]: 'Lazy' }
      export interface Pages extends Promise<string[]> { all(): Promise<string[]> }
      export namespace Models {
        export interface Users<P extends Pages = Pages> {
          count(): Lazy<number>;
          list(): P;
          stream(): Promise<string> & { cancel(): void };
        }
      }
    }`,
  'usage.ts': `
    import type { TestScope } from '@kit/mock/generated';
    import { mockDbModelsUsers } from './mocks/db-models-users.mock.js';
    import { mockLog } from './mocks/log.mock.js';
    export const use = (t: TestScope): unknown => [mockLog<'audit'>(t).audit('a'), mockDbModelsUsers(t).list().all()];`,
  '.mockgen.yaml': `
    packages:
      ./log.ts: { config: { all: true } }
      ./whole.d.cts: { interfaces: { Any.Row: } }
      ./client.d.cts: { interfaces: { Client: , Db.Models.Users: } }`,
};

test('open intersections, import aliases, namespaces and richer promises are mocked', async (t) => {
  const p = project(t, FILES);
  p.install();
  const { code, stderr } = await p.run();

  expect([code, p.compile()], stderr).toEqual([0, '']);
  expect(p.read('mocks/log.mock.ts')).toMatch(/\['info', 'method'\],\s+\],\s+index: 'method'/);
  expect(p.read('mocks/mixed.mock.ts')).toContain("index: 'property'");
  expect(p.read('mocks/db-models-users.mock.ts')).toMatch(
    /name: 'Db.Models.Users'[^]*'count', 'async'[^]*'list', 'method'[^]*'stream', 'method'/,
  );
  expect(stderr).toContain(
    './log.ts: left out what is not an object or a function with known members: Level, Present.',
  );
  expect(stderr).toContain(
    './log.ts: left out the types inside Log. List those that you want under interfaces, as Log.Options.',
  );
});

test('a misspelt name inside a namespace gets the nearest one', async (t) => {
  const p = project(t, {
    'db.ts': 'export namespace Db { export interface Users { count(): number } }',
  });
  const { code, stderr } = await p.run(['--name', 'Db.User', './db.ts']);

  expect([code, stderr]).toEqual([2, expect.stringContaining('Did you mean "Db.Users"?')]);
});
