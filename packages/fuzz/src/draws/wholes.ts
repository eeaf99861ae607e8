// A changed string, byte array or double is used only with proof that the arbitrary can make it.
// fast-check's `canShrinkWithoutContext` is no proof: it takes `a@b.c@d.e` for an email address.
import { isDeepStrictEqual } from 'node:util';
import { Value } from 'fast-check';
import type { Any, Fields } from './anatomy.js';
import type { Whole } from './choice.js';
import { Tape } from './tape.js';

/** Within a whole, a lean to edge values does no harm: no draw of it is ever changed. */
const BIAS = 4;
/** To cut a text into units of several characters takes quadratic time. */
const LONGEST_TO_CUT = 200;

/** The inner arbitrary can make the source, and the source maps to this very value. */
function isRoundTrip(map: Fields, value: unknown): boolean {
  try {
    const source = map.unmapper!(value);
    return map.arb.canShrinkWithoutContext(source) && isDeepStrictEqual(map.mapper(source), value);
  } catch {
    return false;
  }
}

function wholeOf(value: unknown, maker: object): Whole | undefined {
  if (typeof value === 'number') return { kind: 'double', value, maker };
  if (!(value instanceof Uint8Array) || value.constructor !== Uint8Array) return undefined;
  return { kind: 'bytes', value: Buffer.from(value).toString('latin1'), maker };
}

/** The values that a whole may stand for. `fc.float()` takes only the second. */
function readingsOf({ kind, value }: Whole): unknown[] {
  if (typeof value === 'number') return [value, Math.fround(value)];
  return [kind === 'bytes' ? new Uint8Array(Buffer.from(value, 'latin1')) : value];
}

/** For a `map` that has an unmapper, as those of fast-check for doubles, bytes and formats do. */
export function mapOverrides(original: Fields): Partial<Fields> {
  return {
    canShrinkWithoutContext(this: Fields, value): value is unknown {
      return isRoundTrip(this, value);
    },
    generate(this: Fields, random, bias) {
      if (!(random instanceof Tape)) return original.generate.call(this, random, bias);
      const { whole } = random;
      for (const value of whole === undefined ? [] : readingsOf(whole)) {
        if (whole!.maker !== this && !isRoundTrip(this, value)) continue;
        random.note(wholeOf(value, this) ?? { ...whole!, maker: this });
        return new Value(value, undefined);
      }
      const made = random.within('group', (group) => {
        const made = original.generate.call(this, random, bias);
        if (typeof made.value_ === 'string') group.text = made.value_;
        return made;
      });
      const asOne = wholeOf(made.value_, this);
      // One that its own unmapper does not give back could not be shrunk, so its draws are kept.
      if (asOne !== undefined && isRoundTrip(this, made.value_)) random.collapse(asOne);
      return made;
    },
  };
}

interface Alphabet {
  /** By code point. */
  isUnit: boolean[];
  /** Each unit so far was one character, and was recognised. If not, the units' draws are kept. */
  isPlain: boolean;
}

const alphabets = new WeakMap<Any, Alphabet>();

/** For `fc.string()`, where it is enough, and much faster, to ask once about each character. */
export function stringOverrides(original: Fields, unit: Any): Partial<Fields> {
  const { minLength, maxLength, arb: originalUnit } = original.arb as Fields;
  const alphabet = alphabets.get(originalUnit) ?? {
    isUnit: [],
    isPlain: true,
  };
  alphabets.set(originalUnit, alphabet);

  function isSpelt(text: string): boolean {
    let count = 0;
    for (let at = 0; at < text.length; count++) {
      const point = text.codePointAt(at)!;
      at += point > 0xffff ? 2 : 1;
      if (!(alphabet.isUnit[point] ??= unit.canShrinkWithoutContext(String.fromCodePoint(point))))
        return false;
    }
    return count >= minLength && count <= maxLength;
  }

  return {
    canShrinkWithoutContext(this: Fields, value): value is unknown {
      if (typeof value !== 'string') return false;
      return (
        isSpelt(value) ||
        (!alphabet.isPlain && value.length <= LONGEST_TO_CUT && isRoundTrip(this, value))
      );
    },
    generate(this: Fields, random, bias) {
      if (!(random instanceof Tape)) return original.generate(random, bias);
      const { whole } = random;
      const text =
        whole?.kind === 'text' ? whole.value : alphabet.isPlain ? random.suggest() : undefined;
      if (text !== undefined && (whole?.maker === this || this.canShrinkWithoutContext(text))) {
        random.note({ kind: 'text', value: text, maker: this });
        return new Value(text, undefined);
      }
      if (!alphabet.isPlain) {
        return random.within('group', (group) => {
          const made = original.generate.call(this, random, bias);
          group.text = made.value_ as string;
          return made;
        });
      }
      const made = original.generate(random.fresh, BIAS);
      const value = made.value_ as string;
      alphabet.isPlain = isSpelt(value);
      if (alphabet.isPlain) random.note({ kind: 'text', value, maker: this });
      return alphabet.isPlain ? made : this.generate(random, bias);
    },
  };
}
