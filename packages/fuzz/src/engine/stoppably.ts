import { createContext, Script, type Context } from 'node:vm';

let stage: { script: Script; context: Context } | undefined;

/** Calls `action`, and has V8 stop it if it holds the thread for over `timeout` milliseconds. */
export function stoppably(action: () => unknown, timeout: number): unknown {
  const { script, context } = (stage ??= {
    script: new Script('action()'),
    context: createContext(),
  });
  context.action = action;
  try {
    return script.runInContext(context, { timeout, displayErrors: false });
  } catch (error) {
    if ((error as { code?: unknown } | undefined)?.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      throw error;
    throw new Error('It did not finish in time, and was stopped. It may loop forever.', {
      cause: error,
    });
  } finally {
    context.action = undefined;
  }
}
