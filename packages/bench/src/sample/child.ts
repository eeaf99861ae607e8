// The entry of every child process. It starts with tsx's hooks for ES modules in place.
import { setImmediate } from 'node:timers/promises';
import { inspect } from 'node:util';
import { installLoader, loadFile } from '../compile/loader.js';
import type { Reply, Request } from './protocol.js';
import { openSession, type BenchModule } from './session.js';

installLoader();

const OWN_FRAMES =
  /\n +at .*(node:internal|[\\/]bench[\\/](src|dist)[\\/](sample|compile|benchmark\.|registry\.)|\(<anonymous>|\(index \d).*(?<! \{)$/gm;

const answer = openSession((file) => loadFile(file) as Promise<BenchModule>);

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
