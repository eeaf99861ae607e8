import type { Backend } from './backend.js';
import { typeOf, type Frame } from './frames.js';
import { COPY_DONE, query, WireError } from './messages.js';

/** Runs SQL as one simple query. COPY data goes in as `rows` and comes out as the result, in frames. */
export async function runScript(backend: Backend, sql: string, rows?: Buffer): Promise<Buffer> {
  const data: Frame[] = [];
  let failure: Frame | undefined;
  backend.send(query(Buffer.from(sql)), (answer) => {
    if (typeOf(answer) === 'd') data.push(answer);
    else if (typeOf(answer) === 'E') failure = answer;
  });
  if (rows !== undefined) for (const part of [rows, COPY_DONE]) backend.out.add(part);
  await backend.drain();
  if (failure !== undefined) throw new WireError(failure);
  return Buffer.concat(data);
}
