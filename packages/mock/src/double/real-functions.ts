import { classChain, handles, isObject, type Fields } from '@kit/core/value';

const MAX_DEPTH = 3;
const MAX_OBJECTS = 200;

const found = new WeakSet<object>();

/**
 * Notes the functions in a real object that a test can reach through a mock. One that takes no
 * arguments looks just like the lambda of `when(() => ...)`, and must not be run as one.
 */
export function noteRealFunctions(real: object): void {
  let level = [real];
  let left = MAX_OBJECTS;
  for (let depth = 0; depth <= MAX_DEPTH && level.length > 0; depth++) {
    const next: object[] = [];
    for (const value of level) {
      if (found.has(value) || handles.has(value) || ArrayBuffer.isView(value)) continue;
      if (typeof value === 'object' && --left < 0) continue;
      found.add(value);
      if (typeof value === 'function' || Array.isArray(value)) continue;
      for (const owner of [value, ...classChain(value)]) {
        for (const key of Reflect.ownKeys(owner)) {
          const item = (Object.getOwnPropertyDescriptor(owner, key) as Fields | undefined)?.value;
          if (typeof item === 'function') found.add(item);
          else if (isObject(item)) next.push(item);
        }
      }
    }
    level = next;
  }
}

export function isRealFunction(value: object): boolean {
  return found.has(value);
}
