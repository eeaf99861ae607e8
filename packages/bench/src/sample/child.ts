// The entry of every child process. It starts with tsx loaded.
import Module, { createRequire, type LoadFnOutput } from 'node:module';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { amend, withoutNaming } from './hooks.js';
import type { Reply, Request } from './protocol.js';
import { openSession, type BenchModule } from './session.js';

type Load = (url: string, context: unknown) => LoadFnOutput;
const { registerHooks, prototype } = Module as unknown as {
  registerHooks?: (hooks: { load: (url: string, context: unknown, next: Load) => unknown }) => void;
  prototype: { _compile: (code: string, ...rest: unknown[]) => unknown };
};
if (registerHooks) registerHooks({ load: (url, context, next) => amend(next(url, context)) });
else Module.register(pathToFileURL(createRequire(import.meta.url).resolve('#hooks')));
const compile = prototype._compile;
prototype._compile = function (code, ...rest) {
  return compile.call(this, withoutNaming(code), ...rest);
};
process.setSourceMapsEnabled(true);

const OWN_FRAMES =
  /\n +at .*(node:internal|[\\/]bench[\\/](src|dist)[\\/](sample|benchmark\.|registry\.)|\(<anonymous>|\(index \d).*(?<! \{)$/gm;

const answer = openSession((file) => import(pathToFileURL(file).href) as Promise<BenchModule>);

async function replyTo(request: Request): Promise<Reply> {
  // With the channel let go, a promise that nothing will settle ends the process at once.
  process.channel?.unref();
  try {
    const value = await answer(request);
    // A rejection that nobody handled gets its turn to crash the process.
    await setImmediate();
    return { kit: 'answer', value };
  } catch (error) {
    return { kit: 'error', text: inspect(error).replace(OWN_FRAMES, '') };
  } finally {
    process.channel?.ref();
  }
}

process.on('message', (request: Request) => {
  void replyTo(request).then((reply) => process.send?.(reply));
});
process.on('disconnect', () => void answer({ do: 'tearDown' }).finally(() => process.exit()));
