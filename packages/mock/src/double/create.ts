import { scopeOf } from '@kit/core';
import { isObject, print } from '@kit/core/value';
import type { Site } from '../site.js';
import { watchInside } from './assertions.js';
import { Backing } from './backing.js';
import { Double, type Family } from './double.js';
import { createProxy } from './proxy.js';
import { noteRealFunctions } from './real-functions.js';
import { Session } from './session.js';
import { Shape } from './table.js';

function checkSource(caller: string, source: unknown, sort: Family['sort']): void {
  if (isObject(source) || (source === undefined && sort !== 'spy')) return;
  throw new TypeError(
    sort === 'spy'
      ? `spy() needs an object or a function to pass calls to, but got ${print(source)}. ` +
          'Write spy(t, realObject), or mock<Type>(t) if there is none.'
      : `${caller}() takes drop-in members as its second argument, but got ${print(source)}. ` +
          `Write ${caller}(t, { get: async () => 1 }).`,
  );
}

/** `from` is the member table of a generated mock, or else the line that makes the mock. */
export function createDouble(
  scope: unknown,
  sort: Family['sort'],
  from: Shape | Site,
  source: object | undefined,
): object {
  const shape = from instanceof Shape ? from : undefined;
  const caller = shape ? `mock${shape.name}` : sort;
  const t = scopeOf(caller, scope);
  checkSource(caller, source, sort);
  shape?.checkMembers(source);
  if (sort === 'spy') noteRealFunctions(source!);
  const name = (): string =>
    from instanceof Shape ? from.name : (from.variableName() ?? (sort === 'spy' ? sort : 'mock'));
  const family = { session: Session.of(t), sort, present: createProxy };
  const backing = new Backing(source, sort === 'spy');
  if (source !== undefined && backing.isLiteral) {
    for (const key of Object.keys(source))
      watchInside(family.session, Object.getOwnPropertyDescriptor(source, key)?.value);
  }
  return new Double(family, { name, shape, isRoot: true }, backing).proxy;
}
