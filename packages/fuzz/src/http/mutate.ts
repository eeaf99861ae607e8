import type { Random } from 'fast-check';
import { pick } from '../values/random.js';
import type { Draft } from './draft.js';
import { encodeValue, writeForm } from './form.js';
import { placesOf, write, type Json } from './json.js';
import * as odd from './odd-values.js';

/** One part of a request, with the values to try there. Drafts are made only when they are used. */
interface Site {
  count: number;
  /** How many of them, at the start, `absences` has too. */
  absences?: number;
  listed(index: number): Draft;
  invented?(random: Random): Draft;
}

/** Servers close the connection on a head of 8 or 16 KiB, which is no bug. */
const LONGEST_URL = 7000;
const LAST_CODE_POINTS = [0x7f, 0x7f, 0x7ff, 0xffff, 0x10ffff];

const ABSENT = [undefined, { literal: 'null' }];
const IN_URL = [...[...odd.NUMBERS, ...odd.TEXTS].map(encodeValue), ...odd.BROKEN_ESCAPES];

function siteOf<Value>(
  values: readonly Value[],
  apply: (value: Value) => Draft,
  invent?: (random: Random) => Value,
): Site {
  return {
    count: values.length,
    listed: (index) => apply(values[index]!),
    invented: invent && ((random) => apply(invent(random))),
  };
}

function randomText(random: Random, from: string): string {
  const last = pick(random, LAST_CODE_POINTS);
  const points = Array.from({ length: random.nextInt(0, 6) }, () => random.nextInt(0, last));
  const start = random.nextInt(0, from.length);
  const end = random.nextInt(start, from.length);
  return from.slice(0, start) + String.fromCodePoint(...points) + from.slice(end);
}

function randomNumber(random: Random): string {
  const limit = 2n ** BigInt(random.nextInt(1, 66));
  return String(random.nextBigInt(-limit / 4n, limit));
}

function jsonValues(json: Json): (Json | undefined)[] {
  const values = [...ABSENT, ...odd.VALUES, { items: [json] }];
  if ('text' in json) {
    const texts = odd.AFFIXES.flatMap((affix) => [json.text + affix, affix + json.text]);
    return [...values, ...texts.map((text) => ({ text }))];
  }
  if ('literal' in json) return [...values, { text: json.literal }];
  if ('items' in json) {
    const [first = { literal: '0' }] = json.items;
    const many = Math.min(1000, Math.ceil(50_000 / write(first).length));
    return [...values, ...[2, many].map((count) => ({ items: Array<Json>(count).fill(first) }))];
  }
  const extras = [...odd.EXTRA_FIELDS, ...json.fields.slice(0, 1)];
  return [...values, ...extras.map((extra) => ({ fields: [...json.fields, extra] }))];
}

function* bodySites(draft: Draft, body: Json): Generator<Site> {
  for (const place of placesOf(body)) {
    const { json } = place;
    const site = siteOf(
      jsonValues(json),
      (next) => ({ ...draft, body: place.replace(next) }),
      (random) =>
        'text' in json
          ? { text: randomText(random, json.text) }
          : { literal: randomNumber(random) },
    );
    yield { ...site, absences: ABSENT.length };
  }
  const broken = draft.isForm ? odd.brokenForm(writeForm(body)) : odd.brokenJson(write(body));
  yield siteOf(broken, (literal) => ({ ...draft, body: { literal } }));
  yield siteOf(odd.CONTENT_TYPES, (contentType) => ({ ...draft, contentType }));
}

function urlSite(value: string, apply: (next: string) => Draft): Site {
  return siteOf(
    [...IN_URL, ...odd.AFFIXES.map((affix) => value + encodeValue(affix))],
    apply,
    (random) =>
      random.nextInt(0, 1) === 0 ? randomNumber(random) : encodeValue(randomText(random, value)),
  );
}

function* urlSites(draft: Draft): Generator<Site> {
  const { params, query } = draft;
  const withQuery = (next: Draft['query']): Draft => ({ ...draft, query: next });
  for (const [name, value] of Object.entries(params)) {
    yield urlSite(value, (next) => ({ ...draft, params: { ...params, [name]: next } }));
  }
  for (const [index, [name, value]] of query.entries()) {
    yield urlSite(value, (next) => withQuery(query.with(index, [name, next])));
    const renamed = ['%5B%5D', '%5Ba%5D'].map((end) => query.with(index, [name + end, value]));
    const queries = [query.toSpliced(index, 1), [...query, query[index]!], ...renamed];
    yield { ...siteOf(queries, withQuery), absences: 1 };
  }
  const names = [...odd.EXTRA_FIELDS.map(([name]) => encodeValue(name)), '%ff'];
  yield siteOf(names, (name) => withQuery([...query, [name, '1']]));
}

function sitesOf(draft: Draft): Site[] {
  return [...(draft.body === undefined ? [] : bodySites(draft, draft.body)), ...urlSites(draft)];
}

/** Each value as null, and left out. These find the most, so none is ever spared. */
export function* absences(example: Draft): Generator<Draft> {
  for (const place of example.body === undefined ? [] : placesOf(example.body)) {
    for (const next of ABSENT) yield { ...example, body: place.replace(next) };
  }
  for (const index of example.query.keys())
    yield { ...example, query: example.query.toSpliced(index, 1) };
}

/** Each other odd value at each place, one change a request, spread evenly if there are over `most`. */
export function sweep(example: Draft, most: number): Draft[] {
  const all = sitesOf(example).flatMap((site) =>
    Array.from({ length: site.count }, (_, index) => ({ site, index })).slice(site.absences),
  );
  const count = Math.min(most, all.length);
  return Array.from({ length: count }, (_, taken) => {
    const { site, index } = all[Math.floor((taken * all.length) / count)]!;
    return site.listed(index);
  });
}

/** Past a server's limit on bodies, no change is looked at, so only a first change may go there. */
export function fits({ params, query, body }: Draft, isFirstChange = false): boolean {
  if (JSON.stringify([params, query]).length > LONGEST_URL) return false;
  return isFirstChange || body === undefined || write(body).length <= 100_000;
}

/** One to three changes at random. */
export function mutate(example: Draft, random: Random): Draft {
  let draft = example;
  for (let changes = random.nextInt(1, 3); changes > 0; changes--) {
    const site = pick(random, sitesOf(draft));
    const next =
      site.invented !== undefined && random.nextInt(0, 1) === 0
        ? site.invented(random)
        : site.listed(random.nextInt(0, site.count - 1));
    if (fits(next, draft === example)) draft = next;
  }
  return draft;
}
