// All that Kit knows of fast-check's private fields. It only reads them, and checks first that they
// are there. An arbitrary that does not pass is treated like one that a user wrote.
import * as fc from 'fast-check';

export type Any = fc.Arbitrary<unknown>;

/** Each kind of arbitrary has only some of these. */
export interface Fields extends Any {
  arb: Any;
  arbs: Any[];
  warbs: { arbitrary: Any }[];
  underlying: Any;
  sourceArb: Any;
  lengthArb: Any;
  minLength: number;
  maxLength: number;
  mapper(source: unknown): unknown;
  unmapper?(value: unknown): unknown;
  chainer(source: unknown): Any;
  arbitraryCache(...key: unknown[]): Any;
}

export type Kind =
  'exact' | 'map' | 'array' | 'tuple' | 'oneof' | 'chain' | 'gen' | 'lazy' | 'wrapper' | 'adapter';

const fieldsOf = (arbitrary: unknown): Partial<Fields> => arbitrary ?? {};

function survey(): { kinds: Map<unknown, Kind>; joins: unknown } {
  const kinds = new Map<unknown, Kind>();
  const part = fc.nat();
  function learn(
    kind: Kind,
    sample: unknown,
    isAsKnown: (fields: Partial<Fields>) => unknown,
  ): void {
    if (sample instanceof fc.Arbitrary && isAsKnown(fieldsOf(sample)))
      kinds.set(Object.getPrototypeOf(sample), kind);
  }
  const [same, toPart] = [(value: unknown): number => value as number, (): Any => part];

  for (const sample of [part, fc.bigInt(), fc.constant(0)]) learn('exact', sample, () => true);
  learn(
    'map',
    part.map((value) => value, same),
    (map) => map.arb === part && map.unmapper === same && map.mapper,
  );
  learn(
    'array',
    fc.array(part, { minLength: 2, maxLength: 3 }),
    (array) =>
      array.arb === part && array.minLength === 2 && array.maxLength === 3 && array.lengthArb,
  );
  learn('tuple', fc.tuple(part), ({ arbs }) => arbs?.[0] === part);
  learn('oneof', fc.oneof(part), ({ warbs }) => warbs?.[0]?.arbitrary === part);
  learn('chain', part.chain(toPart), ({ arb, chainer }) => arb === part && chainer === toPart);
  learn('gen', fc.gen(), ({ arbitraryCache }) => typeof arbitraryCache === 'function');
  for (const sample of [
    part.filter(Boolean),
    fc.noBias(part),
    fc.noShrink(part),
    fc.limitShrink(part, 1),
  ])
    learn('wrapper', sample, ({ arb }) => arb === part);
  const { outer } = fc.letrec((tie) => ({ inner: part, outer: fc.tuple(tie('inner')) }));
  learn('lazy', fieldsOf(outer).arbs?.[0], ({ underlying }) => underlying === part);
  // It trims the parts of addresses and domains, and is not exported.
  const localPart = fieldsOf(fieldsOf(fc.emailAddress()).arb).arbs?.[0];
  learn('adapter', fieldsOf(localPart).arb, ({ sourceArb }) => sourceArb);
  return { kinds, joins: fieldsOf(fc.string()).mapper };
}

let known: ReturnType<typeof survey> | undefined;

export function kindOf(arbitrary: Any): Kind | undefined {
  return (known ??= survey()).kinds.get(Object.getPrototypeOf(arbitrary));
}

/** Whether it is an `fc.string()`: an array of units, joined. */
export function isString(map: Fields): boolean {
  return map.mapper === (known ??= survey()).joins && kindOf(map.arb) === 'array';
}
