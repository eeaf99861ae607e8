import { Copier, print } from '@kit/core/value';
import { doubleOf } from '../double/proxy.js';
import type { Trail } from './recorder.js';
import { describedBy } from './target.js';

/** The functions, promises and other things among the arguments that equal only themselves. */
function handlesIn({ steps }: Trail): object[] {
  const found: object[] = [];
  const replace = (handle: object): object => (found.push(handle), handle);
  new Copier({ sharesInstances: true, replace }).copy(steps);
  return found.filter((handle) => doubleOf(handle) === undefined);
}

/** Refuses an upper bound on a call whose lambda makes a thing that no other code could pass. */
export function checkMatchable(text: string, target: Trail, lambda: unknown): void {
  const first = handlesIn(target);
  if (first.length === 0) return;
  const again = handlesIn(describedBy('expectCall', lambda as () => unknown));
  const own = first.find((handle, index) => handle !== again[index]);
  if (own === undefined) return;
  throw new TypeError(
    `No call could match ${text}, so its count could never fail: ${print(own)} is made on the spot, and equals only itself. ` +
      'In its place write arg.any(), arg.instance(Class) or arg.where().',
  );
}
