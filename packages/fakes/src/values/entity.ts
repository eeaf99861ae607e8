import { classFacts, className, fieldsOf, hiddenIn, isPlain, type Fields } from '@kit/core/value';

const USE_OF_THIS = /\bthis\b(?:\.([\w$]+))?/g;
const ALIAS = /^[^{]*\{\s*return this\.[\w$]+;?\s*\}$/;

/** Whether a getter only works something out from columns that the entity has anyway. */
function isDerived(
  source: string,
  entity: object,
  getters: ReadonlyMap<PropertyKey, string>,
): boolean {
  const isColumn = (name: string | undefined): boolean =>
    name !== undefined &&
    !name.startsWith('_') &&
    (getters.has(name) || (Object.hasOwn(entity, name) && !isPlain((entity as Fields)[name])));
  const uses = [...source.matchAll(USE_OF_THIS)];
  return !ALIAS.test(source) && uses.every(([, name]) => isColumn(name));
}

/**
 * The columns of an instance of a class: its fields, and the getters that stand in front of its
 * state. `named` are the columns that the table's options speak of.
 */
export function entityColumns(
  entity: object,
  named: () => ReadonlySet<string>,
): [PropertyKey, unknown][] {
  const { getters } = classFacts(entity);
  const hidden = hiddenIn(entity);
  const json = hidden?.sight === 'json' ? hidden.shown.get('toJSON') : undefined;
  if (hidden !== undefined && getters.size === 0 && !isPlain(json)) {
    throw new TypeError(
      `A ${className(entity)} keeps state where no getter shows it, so its row could lack columns. Pass an object of its columns.`,
    );
  }
  const shown = [...getters]
    .filter(
      ([key, source]) =>
        typeof key === 'string' && (named().has(key) || !isDerived(source, entity, getters)),
    )
    .map(([key]): [string, unknown] => [key as string, (entity as Fields)[key]]);
  const isBehindGetter = (key: PropertyKey): boolean => shown.some(([name]) => key === `_${name}`);
  return [
    ...(isPlain(json) ? Object.entries(json) : []),
    ...fieldsOf(entity).filter(([key]) => !isBehindGetter(key)),
    ...shown,
  ];
}
