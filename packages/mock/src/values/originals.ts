/** From the snapshot of an instance with private fields to that instance. */
export const originals = new WeakMap<object, object>();

export function originalOf(value: object): object {
  return originals.get(value) ?? value;
}
