// What can be said of two objects without comparing the values in them.
import { bytesOf, className, type Kind } from './kind.js';

export const samePrototype = (a: object, b: object): boolean =>
  Reflect.getPrototypeOf(a) === Reflect.getPrototypeOf(b);

/** An object literal stands for an instance with its fields. An instance asks for its own class. */
export function sameSort(kind: Kind, actualKind: Kind, expected: object, actual: object): boolean {
  if (kind === 'plain') return actualKind === 'plain' || actualKind === 'instance';
  if (kind !== actualKind) return false;
  if (kind === 'instance' && samePrototype(expected, actual)) return true;
  // By name, as a built-in class differs between realms, and fake timers replace Date.
  return kind === 'array' || kind === 'date' || className(expected) === className(actual);
}

const webValueText = (value: object): string =>
  'href' in value ? String(value.href) : JSON.stringify([...(value as Headers)]);

/** For two objects of one kind: the time, pattern, bytes or text that they hold beside their fields. */
export function sameContent(kind: Kind, expected: object, actual: object): boolean {
  switch (kind) {
    case 'date':
    case 'boxed':
      return Object.is(expected.valueOf(), actual.valueOf());
    case 'regexp':
      return (expected as RegExp).toString() === (actual as RegExp).toString();
    case 'bytes':
      return bytesOf(expected).equals(bytesOf(actual));
    case 'web-value':
      return webValueText(expected) === webValueText(actual);
    default:
      return true;
  }
}
