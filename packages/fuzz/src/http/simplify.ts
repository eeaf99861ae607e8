import type { Candidate } from '../values/candidate.js';
import { JSON_TYPE, variantOf, type Draft, type Variant } from './draft.js';
import { placesOf, type Json } from './json.js';

/** The list without a stretch at either end, longest first, and then without single items. */
function* cuts<Item>(items: Item[]): Generator<Item[]> {
  for (let size = items.length; size > 0; size >>= 1) {
    yield items.slice(0, -size);
    if (size < items.length) yield items.slice(size);
  }
  for (let index = 1; index < items.length - 1 && items.length <= 20; index++) {
    yield items.toSpliced(index, 1);
  }
}

function* shorter(text: string, unit = /[^]/gu): Generator<string> {
  for (const units of cuts(text.match(unit) ?? [])) yield units.join('');
}

const shorterInUrl = (text: string): Generator<string> => shorter(text, /%[\da-f]{2}|[^]/gi);

function* simplerJson(json: Json): Generator<Json | undefined> {
  yield undefined;
  if ('text' in json) for (const text of shorter(json.text)) yield { text };
  else if ('items' in json) for (const items of cuts(json.items)) yield { items };
  else if ('literal' in json && !/^(null|true|false|[-+.\de]+)$/.test(json.literal)) {
    for (const literal of shorter(json.literal)) yield { literal };
  }
}

/** Each of these is shorter than the draft, or is back at the example, so shrinking ends. */
function* simpler(draft: Draft, example: Draft): Generator<Draft> {
  const { params, query, body, contentType } = draft;
  if (contentType !== JSON_TYPE) yield { ...draft, contentType: JSON_TYPE };
  for (const index of query.keys()) yield { ...draft, query: query.toSpliced(index, 1) };
  for (const [name, value] of Object.entries(params)) {
    if (value === example.params[name]) continue;
    for (const next of [example.params[name]!, ...shorterInUrl(value)]) {
      if (next !== '') yield { ...draft, params: { ...params, [name]: next } };
    }
  }
  for (const place of body === undefined ? [] : placesOf(body)) {
    for (const next of simplerJson(place.json)) yield { ...draft, body: place.replace(next) };
  }
  for (const [index, [name, value]] of query.entries()) {
    for (const next of shorterInUrl(value))
      yield { ...draft, query: query.with(index, [name, next]) };
  }
}

export function candidateOf(draft: Draft, example: Draft): Candidate<Variant> {
  return {
    value: variantOf(draft),
    *smaller() {
      for (const next of simpler(draft, example)) yield candidateOf(next, example);
    },
  };
}
