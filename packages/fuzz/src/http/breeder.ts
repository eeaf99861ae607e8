import { isRecord } from '@kit/core';
import type { Breeder } from '../guide/breeder.js';
import { oneIn, pick } from '../values/random.js';
import type { Draft, Variant } from './draft.js';
import type { Json } from './json.js';
import { fits, mutate } from './mutate.js';
import { candidateOf } from './simplify.js';
import { steer } from './steer.js';

const isText = (value: unknown): value is string => typeof value === 'string';
/** Nothing in it can lead to another route. */
const isEncoded = (value: unknown): boolean => isText(value) && /^[\w%.!~*'()-]*$/.test(value);
const isListOf = (list: unknown, isItem: (item: unknown) => boolean): boolean =>
  Array.isArray(list) && list.every(isItem);
const isPairOf =
  (isFirst: (item: unknown) => boolean, isSecond: (item: unknown) => boolean) => (pair: unknown) =>
    Array.isArray(pair) && pair.length === 2 && isFirst(pair[0]) && isSecond(pair[1]);

function isJson(json: unknown): json is Json {
  if (!isRecord(json) || Object.keys(json).length !== 1) return false;
  return (
    isText(json.literal ?? json.text) ||
    isListOf(json.items, isJson) ||
    isListOf(json.fields, isPairOf(isText, isJson))
  );
}

function isDraft(stored: unknown): stored is Draft {
  if (!isRecord(stored)) return false;
  const { params, query, body, contentType } = stored;
  return (
    isRecord(params) &&
    Object.values(params).every(isEncoded) &&
    isListOf(query, isPairOf(isEncoded, isEncoded)) &&
    (body === undefined || isJson(body)) &&
    isText(contentType) &&
    /^[ -~]*$/.test(contentType)
  );
}

/** A request is its own recipe. */
export function draftBreeder(examples: Draft[]): Breeder<Variant, Draft> {
  const example = examples[0]!;
  return {
    first: examples,
    make(kept, random) {
      const recipe = kept ?? mutate(pick(random, examples), random);
      return { recipe, candidate: candidateOf(recipe, example) };
    },
    change(draft, _other, hints, random) {
      const next = oneIn(random, 4) ? mutate(draft, random) : steer(draft, hints, random);
      return fits(next) ? next : draft;
    },
    store: (draft) => draft,
    revive(stored) {
      if (!isDraft(stored)) throw new Error('it holds something other than requests');
      // The route may have changed since.
      const params = Object.entries(example.params).map(
        ([name, value]) => [name, stored.params[name] ?? value] as const,
      );
      return { ...stored, params: Object.fromEntries(params), isForm: example.isForm };
    },
  };
}
