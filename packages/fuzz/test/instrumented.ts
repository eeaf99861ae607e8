import { runInThisContext } from 'node:vm';
import { vi, type TestContext } from 'vitest';
import { parseAst } from 'vitest/node';
import { instrument } from '../src/plugin/instrument.js';
import '../src/trace/install.js';
import { sandbox } from './sandbox.js';

/** The value of an expression, which reports to the guide as code under the plugin does. */
export function instrumented(expression: string): any {
  const code = `(${expression})`;
  return runInThisContext(instrument(code, parseAst(code), code).toString());
}

/** A sandbox that explores with one seed, for longer than any test here needs. */
export function exploring(t: TestContext, time = '25s') {
  const box = sandbox(t);
  vi.stubEnv('KIT_FUZZ_TIME', time).stubEnv('KIT_SEED', '1');
  return box;
}

/** Ends a search by count: after `most` calls, it throws. */
export function rationed<Args extends unknown[]>(most: number, action: (...args: Args) => any) {
  let calls = 0;
  return (...args: Args) => {
    if (++calls > most) throw new RangeError(`Nothing was found in ${most} calls.`);
    return action(...args);
  };
}
