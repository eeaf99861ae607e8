import type { Json } from './json.js';

/** Half a surrogate pair has no encoding, and goes out as the replacement character. */
export function encodeValue(text: string): string {
  return encodeURIComponent(Buffer.from(text).toString());
}

function pairsOf(name: string, json: Json): string[] {
  if ('fields' in json)
    return json.fields.flatMap(([key, item]) => pairsOf(`${name}[${key}]`, item));
  if ('items' in json) {
    return json.items.flatMap((item, at) =>
      pairsOf('fields' in item || 'items' in item ? `${name}[${at}]` : name, item),
    );
  }
  const text = 'text' in json ? json.text : json.literal === 'null' ? '' : json.literal;
  return [`${encodeValue(name)}=${encodeValue(text)}`];
}

/** A URL-encoded form. A list repeats its name, an object adds `[key]`, and null is empty. */
export function writeForm(body: Json): string {
  if ('literal' in body) return body.literal;
  if ('text' in body) return encodeValue(body.text);
  const fields =
    'fields' in body ? body.fields : body.items.map((item, at) => [`${at}`, item] as const);
  return fields.flatMap(([name, item]) => pairsOf(name, item)).join('&');
}
