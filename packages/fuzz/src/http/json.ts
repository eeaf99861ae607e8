/** JSON as it is written, so that it can hold what no JavaScript value does: 1e999, a key twice. */
export type Json =
  { literal: string } | { text: string } | { items: Json[] } | { fields: [string, Json][] };

/** `value` is what JSON.parse gave. */
export function toJson(value: unknown): Json {
  if (typeof value === 'string') return { text: value };
  if (Array.isArray(value)) return { items: value.map(toJson) };
  if (typeof value !== 'object' || value === null) return { literal: JSON.stringify(value) };
  return { fields: Object.entries(value).map(([key, item]) => [key, toJson(item)]) };
}

export function write(json: Json): string {
  if ('literal' in json) return json.literal;
  if ('text' in json) return JSON.stringify(json.text);
  if ('items' in json) return `[${json.items.map(write).join(',')}]`;
  return `{${json.fields.map(([key, item]) => `${JSON.stringify(key)}:${write(item)}`).join(',')}}`;
}

/** A place in a document, with the means to make a document that differs there. */
export interface Place {
  json: Json;
  /** `undefined` removes it. */
  replace(next: Json | undefined): Json | undefined;
}

/** Every place, outermost first. */
export function* placesOf(
  json: Json,
  replace: Place['replace'] = (next) => next,
): Generator<Place> {
  yield { json, replace };
  if ('items' in json) {
    for (const [index, item] of json.items.entries()) {
      yield* placesOf(item, (next) =>
        replace({ items: next ? json.items.with(index, next) : json.items.toSpliced(index, 1) }),
      );
    }
  } else if ('fields' in json) {
    for (const [index, [key, item]] of json.fields.entries()) {
      yield* placesOf(item, (next) =>
        replace({
          fields: next ? json.fields.with(index, [key, next]) : json.fields.toSpliced(index, 1),
        }),
      );
    }
  }
}
