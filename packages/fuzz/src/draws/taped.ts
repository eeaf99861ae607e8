import { Value, type Arbitrary, type Random } from 'fast-check';
import { isString, kindOf, type Any, type Fields } from './anatomy.js';
import type { Group } from './choice.js';
import { Tape } from './tape.js';
import { mapOverrides, stringOverrides } from './wholes.js';

const copies = new WeakMap<Any, Any>();

/** `arbitrary` with some methods or fields of its own. Neither it nor its class is touched. */
function copyOf(arbitrary: Any): Fields {
  return Object.assign(Object.create(Reflect.getPrototypeOf(arbitrary)) as Fields, arbitrary);
}

/** Has the same values, but makes each within a group. */
function grouped(arbitrary: Any): Any {
  return {
    generate(random: Random, bias: number | undefined) {
      if (!(random instanceof Tape)) return arbitrary.generate(random, bias);
      return random.within('group', (group) => {
        const made = arbitrary.generate(random, bias);
        group.result = made.value_;
        return made;
      });
    },
    canShrinkWithoutContext: (value) => arbitrary.canShrinkWithoutContext(value),
    shrink: (value, context) => arbitrary.shrink(value, context),
  } as Any;
}

/** Its draws are recorded. What it says of a value that it did not make is not trusted. */
function sealed(arbitrary: Any): Any {
  return {
    generate: (random, bias) => arbitrary.generate(random, bias),
    canShrinkWithoutContext: (_value) => false,
    shrink: (value, context) => arbitrary.shrink(value, context),
  } as Any;
}

/** The recipe's number of items is the length, wherever the constraints allow it. */
function listOverrides(array: Fields): Partial<Fields> {
  const { lengthArb, minLength, maxLength } = array;
  return {
    arb: grouped(taped(array.arb)),
    lengthArb: {
      generate(random, bias) {
        if (!(random instanceof Tape)) return lengthArb.generate(random, bias);
        if (random.planned === undefined) return lengthArb.generate(random.fresh, bias);
        return new Value(Math.max(minLength, Math.min(random.planned, maxLength)), undefined);
      },
      shrink: (value, context) => lengthArb.shrink(value, context),
    } as Any,
    generate(this: Any, random, bias) {
      if (!(random instanceof Tape)) return array.generate.call(this, random, bias);
      return random.within('list', (list) => {
        const made = array.generate.call(this, random, bias);
        const values = made.value_ as unknown[];
        // A list of unique values has passed over duplicates, which must not count towards its length.
        if (values.length < list.items.length) {
          let at = 0;
          list.items = list.items.filter(
            (item) => at < values.length && Object.is((item as Group).result, values[at]) && ++at,
          );
        }
        return made;
      });
    },
  };
}

function overridesOf(original: Fields): Partial<Fields> {
  switch (kindOf(original)) {
    case 'map': {
      const arb = taped(original.arb);
      if (original.unmapper === undefined) return { arb };
      return {
        arb,
        ...(isString(original)
          ? stringOverrides(original, taped((original.arb as Fields).arb))
          : mapOverrides(original)),
      };
    }
    case 'array':
      return listOverrides(original);
    case 'tuple':
      return { arbs: original.arbs.map((part) => grouped(taped(part))) };
    case 'oneof':
      return {
        warbs: original.warbs.map((each) => ({ ...each, arbitrary: taped(each.arbitrary) })),
      };
    case 'chain':
      return {
        arb: grouped(taped(original.arb)),
        chainer: (source) => taped(original.chainer(source)),
      };
    case 'gen':
      return {
        arbitraryCache: (...key) => taped(original.arbitraryCache(...key)),
        generate(this: Any, random, bias) {
          return original.generate.call(
            this,
            random instanceof Tape ? random.lend().asRandom : random,
            bias,
          );
        },
      };
    case 'lazy':
      return { underlying: taped(original.underlying) };
    case 'adapter':
      return { sourceArb: taped(original.sourceArb) };
    default:
      return { arb: taped(original.arb) };
  }
}

/**
 * A copy of an arbitrary that tells a tape how its draws belong together, and takes a string, bytes
 * or a double from it as one choice. It has the same values, and shrinks them in the same way.
 */
export function taped<Input>(arbitrary: Arbitrary<Input>): Arbitrary<Input> {
  const kind = kindOf(arbitrary);
  if (kind === 'exact') return arbitrary;
  if (kind === undefined) return sealed(arbitrary) as Arbitrary<Input>;
  let copy = copies.get(arbitrary);
  if (copy === undefined) {
    // It is entered first, because a recursive arbitrary holds itself.
    copies.set(arbitrary, (copy = copyOf(arbitrary)));
    Object.assign(copy, overridesOf(arbitrary as Any as Fields));
  }
  return copy as Arbitrary<Input>;
}
