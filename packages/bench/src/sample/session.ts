import { collect } from '../registry.js';
import type { Answers, Request } from './protocol.js';
import { takeSample } from './take-sample.js';

export interface BenchModule {
  globalSetup?: unknown;
  /** A default export may hold it too. */
  default?: { globalSetup?: unknown };
}

/** Answers the requests to one child process. */
export function openSession(
  load: (file: string) => Promise<BenchModule>,
): (request: Request) => Promise<Answers[keyof Answers]> {
  let globalSetup: unknown;
  let tearDown: unknown;
  return async (request) => {
    if (request.do === 'setUp') {
      if (typeof globalSetup !== 'function') {
        throw new TypeError('The export "globalSetup" must be a function.');
      }
      tearDown = await (globalSetup as () => unknown)();
      return { ...process.env };
    }
    if (request.do === 'tearDown') {
      const pending = tearDown;
      tearDown = undefined;
      if (typeof pending === 'function') await (pending as () => unknown)();
      return null;
    }
    const [module, declared] = await collect(() => load(request.file));
    if (request.do === 'list') {
      globalSetup = module.globalSetup ?? module.default?.globalSetup;
      return { names: declared.map(({ name }) => name), hasSetUp: globalSetup !== undefined };
    }
    const wanted = declared.find(({ name }) => name === request.name);
    if (wanted !== undefined) return takeSample(wanted, request.time);
    throw new Error(`${request.name} is gone. A name must be the same each time its file loads.`);
  };
}
