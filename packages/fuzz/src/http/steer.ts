import type { Random } from 'fast-check';
import { changeDouble, changeInteger } from '../guide/change-number.js';
import { changeText } from '../guide/change-text.js';
import type { Hints } from '../guide/hints.js';
import { below, oneIn, pick } from '../values/random.js';
import type { Draft } from './draft.js';
import { encodeValue } from './form.js';
import { placesOf, type Json } from './json.js';

const LIMIT = 2n ** 32n;

function changeDigits(digits: string, hints: Hints, random: Random): string {
  if (/^-?\d{1,30}$/.test(digits) && !oneIn(random, 8))
    return String(changeInteger(BigInt(digits), -LIMIT, LIMIT, hints, random));
  const next = changeDouble(Number(digits), hints, random);
  return Number.isFinite(next) ? String(next) : '0';
}

/** A value for a field that the request did not have. */
function invent(hints: Hints, random: Random): Json {
  const way = below(random, 6);
  if (way < 2 && hints.texts.length > 0) return { text: pick(random, hints.texts).wanted };
  if (way === 2 && hints.numbers.length > 0)
    return { literal: String(pick(random, hints.numbers).wanted) };
  return pick<Json>(random, [
    { text: 'a' },
    { literal: '1' },
    { literal: 'true' },
    { fields: [] },
    { items: [{ text: 'a' }] },
  ]);
}

function changeJson(json: Json, hints: Hints, random: Random): Json {
  if ('text' in json) return { text: changeText(json.text, false, hints, random) };
  if ('fields' in json) {
    if (hints.names.length === 0) return json;
    const name = pick(random, hints.names);
    return {
      fields: [...json.fields.filter(([key]) => key !== name), [name, invent(hints, random)]],
    };
  }
  if ('items' in json) {
    const added = json.items.length > 0 ? pick(random, json.items) : invent(hints, random);
    return { items: json.items.length < 100 ? [...json.items, added] : [] };
  }
  if (/^-?\d/.test(json.literal)) return { literal: changeDigits(json.literal, hints, random) };
  return json.literal === 'true' && oneIn(random, 2) ? { literal: 'false' } : invent(hints, random);
}

function changeInUrl(encoded: string, hints: Hints, random: Random): string {
  if (/^-?\d+$/.test(encoded) && !oneIn(random, 4))
    return encodeValue(changeDigits(encoded, hints, random));
  // Unlike decodeURIComponent, this takes broken escapes.
  const text = new URLSearchParams(`a=${encoded}`).get('a')!;
  return encodeValue(changeText(text, false, hints, random));
}

/** The request with one value moved towards what the app compared it with, or with a field it missed. */
export function steer(draft: Draft, hints: Hints, random: Random): Draft {
  const { params, query, body } = draft;
  const changes: (() => Partial<Draft>)[] = [
    ...Array.from(body === undefined ? [] : placesOf(body), (place) => () => ({
      body: place.replace(changeJson(place.json, hints, random)),
    })),
    ...Object.entries(params).map(([name, value]) => () => ({
      params: { ...params, [name]: changeInUrl(value, hints, random) || value },
    })),
    ...query.map(([name, value], at) => () => ({
      query: query.with(at, [name, changeInUrl(value, hints, random)]),
    })),
  ];
  if (hints.names.length > 0) {
    changes.push(() => {
      const name = encodeValue(pick(random, hints.names));
      return {
        query: [...query.filter(([key]) => key !== name), [name, changeInUrl('1', hints, random)]],
      };
    });
  }
  return changes.length === 0 ? draft : { ...draft, ...pick(random, changes)() };
}
