import { METHODS } from 'node:http';
import { inspect } from 'node:util';
import { isRecord } from '@kit/core';
import { JSON_TYPE, type Draft, type Variant } from './draft.js';
import { encodeValue } from './form.js';
import { placesOf, toJson, type Json } from './json.js';

type Scalar = string | number | boolean;

export interface RouteOptions {
  method: string;
  /** Such as `/users/:id`. */
  path: string;
  /** A valid value for each `:name` in the path. */
  params?: Record<string, Scalar>;
  /** A valid query. */
  query?: Record<string, Scalar | readonly Scalar[]>;
  /** Valid bodies, sent as JSON or as a form. Leave it out for a request without a body. */
  examples?: readonly unknown[];
  /** Sent with every request, unchanged, and never saved. Their content type may ask for a form. */
  headers?: Record<string, string>;
}

const PARAM = /(?<=\/):(\w+)/g;
const MOST_VALUES = 1000;

function isFormIn(headers: Record<string, string>): boolean {
  const type =
    Object.entries(headers).findLast(([name]) => name.toLowerCase() === 'content-type')?.[1] ?? '';
  if (/^\s*multipart\//i.test(type))
    throw new TypeError(
      'fuzzHttp() sends JSON and URL-encoded forms. It cannot send multipart bodies.',
    );
  return /^\s*application\/x-www-form-urlencoded\s*(;|$)/i.test(type);
}

function bodyOf(example: unknown, isForm: boolean): Json {
  if (
    example instanceof URLSearchParams ||
    example instanceof FormData ||
    (isForm && !isRecord(example))
  ) {
    throw new TypeError(
      `fuzzHttp() takes the example of a form as a plain object, with its content type in headers, but got ${inspect(example)}.`,
    );
  }
  const text = JSON.stringify(example) as string | undefined;
  if (text === undefined)
    throw new TypeError(`fuzzHttp() takes JSON as examples, but got ${inspect(example)}.`);
  const body = toJson(JSON.parse(text));
  const places = placesOf(body);
  for (let count = 0; !places.next().done; count++) {
    if (count === MOST_VALUES)
      throw new RangeError('fuzzHttp() takes examples of up to 1,000 values.');
  }
  return body;
}

/** The route under test, and its valid requests. */
export class Route {
  readonly method: string;
  readonly examples: Draft[];
  readonly #path: string;

  constructor({ method, path, params = {}, query = {}, examples, headers = {} }: RouteOptions) {
    this.method = String(method).toUpperCase();
    if (!METHODS.includes(this.method) || this.method === 'CONNECT') {
      throw new TypeError(`fuzzHttp() needs a method such as 'POST', but got ${inspect(method)}.`);
    }
    if (typeof path !== 'string' || !/^\/[^?#]*$/.test(path)) {
      throw new TypeError(
        `fuzzHttp() needs a path such as '/users/:id', but got ${inspect(path)}. A query goes in { query }.`,
      );
    }
    const braced = /\{(\w+)\}/.exec(path);
    if (braced !== null) {
      throw new TypeError(
        `fuzzHttp() would send ${braced[0]} as it is. Write :${braced[1]} in the path, and give a value in params.${braced[1]}.`,
      );
    }
    if (!isRecord(params) || !isRecord(query))
      throw new TypeError('fuzzHttp() takes objects as params and query.');
    const names = Array.from(path.matchAll(PARAM), ([, name]) => name!);
    const unmatched =
      names.find((name) => !Object.hasOwn(params, name)) ??
      Object.keys(params).find((name) => !names.includes(name));
    if (unmatched !== undefined) {
      throw new TypeError(
        `fuzzHttp() needs both :${unmatched} in the path and a value in params.${unmatched}.`,
      );
    }
    if (examples !== undefined && (!Array.isArray(examples) || examples.length === 0)) {
      throw new TypeError('fuzzHttp() takes a list of one or more bodies as examples.');
    }

    this.#path = path.replace(/[^!-~]+/g, encodeValue);
    const encode = (value: Scalar): string => encodeValue(String(value));
    const url = {
      params: Object.fromEntries(names.map((name) => [name, encode(params[name]!)])),
      query: Object.entries(query).flatMap(([name, values]) =>
        [values].flat().map((value): [string, string] => [encode(name), encode(value)]),
      ),
    };
    const isForm = examples !== undefined && isFormIn(headers);
    const bodies = examples?.map((example) => bodyOf(example, isForm)) ?? [undefined];
    this.examples = bodies.map((body) => ({ ...url, body, contentType: JSON_TYPE, isForm }));
  }

  /** The path and query of a request. A saved one may be older than a parameter. */
  pathOf({ params, query }: Variant): string {
    const values = { ...this.examples[0]!.params, ...params };
    const path = this.#path.replace(PARAM, (_, name: string) => values[name]!);
    return query === undefined ? path : `${path}?${query}`;
  }
}
