import { inspect } from 'node:util';
import { checkOptions, isRecord } from '@kit/core';
import type { MatchersV3 } from '@pact-foundation/pact';
import type { State } from '../label.js';
import { hasMatchers, isBinaryOrForm } from './body.js';

type Text = string | MatchersV3.Matcher<string | number | boolean>;

interface Described {
  /** Default: the test's name, under its `describe` blocks. */
  description?: string;
  /** What the provider must set up first: a state's name, a name with parameters, or several. */
  given?: string | State | (string | State)[];
}

export interface HttpInteraction extends Described {
  request: {
    method: string;
    path: Text;
    query?: Record<string, Text | number | boolean | (Text | number | boolean)[]>;
    headers?: Record<string, Text | Text[]>;
    /**
     * JSON, which may hold matchers; a string, which is text of the given Content-Type; a
     * `URLSearchParams`; a `FormData`; or bytes.
     */
    body?: unknown;
  };
  response: { status: number; headers?: Record<string, Text | Text[]>; body?: unknown };
}

export interface MessageInteraction<Body = unknown> extends Described {
  /** JSON, which may hold matchers. */
  body: Body;
  /** Such as the topic or key. */
  metadata?: Record<string, Text | number | boolean>;
}

/** `T` with each matcher replaced by its example. */
export type Example<T> =
  T extends MatchersV3.Matcher<infer Value>
    ? Example<Value>
    : T extends Date
      ? string
      : T extends object
        ? { [Key in keyof T]: Example<T[Key]> }
        : T;

const DEEPEST = 60;

/** JSON would drop or change these values, and leave a contract that asks for less than it seems to. */
function checkJson(caller: string, value: unknown, path: string, depth = 0): void {
  if (depth > DEEPEST) {
    throw new RangeError(
      `${caller}() got a value that is circular, or over ${DEEPEST} levels deep.`,
    );
  }
  if (value === null || ['string', 'boolean'].includes(typeof value) || Number.isFinite(value))
    return;
  const kind = Object.prototype.toString.call(value).slice('[object '.length, -1);
  if (kind === 'Date') return;
  if (kind !== 'Object' && kind !== 'Array') {
    throw new TypeError(
      `${caller}() got ${inspect(value, { depth: 0 })} at ${path}, which a pact cannot hold. ` +
        `Give a JSON value, or a matcher from match.`,
    );
  }
  for (const [key, item] of Object.entries(value as object)) {
    checkJson(caller, item, `${path}.${key}`, depth + 1);
  }
  const { '*': starred, ...others } = value as Record<string, unknown>;
  if (hasMatchers(starred) && Object.keys(others).length > 0) {
    throw new TypeError(
      `${caller}() got a matcher under the key "*" at ${path}, which Pact would apply to the other keys too. ` +
        'Give that key a plain value.',
    );
  }
}

function checkParts(caller: string, parts: object, prefix = ''): void {
  for (const [name, part] of Object.entries(parts)) {
    if (part === undefined || (name === 'body' && isBinaryOrForm(part))) continue;
    checkJson(caller, part, prefix + name);
  }
}

export function statesOf({ given = [] }: Described): State[] {
  return [given].flat().map((state) => (typeof state === 'string' ? { name: state } : state));
}

function checkDescribed(caller: string, interaction: Described): void {
  const { description = 'default' } = interaction;
  if (typeof description !== 'string' || description === '') {
    throw new TypeError(`${caller}() needs a description that is a string, and not empty.`);
  }
  for (const state of statesOf(interaction)) {
    checkOptions(caller, state, ['name', 'params']);
    if (typeof state.name !== 'string' || state.name === '' || !isRecord(state.params ?? {})) {
      throw new TypeError(`${caller}() needs each state as 'a name' or { name, params: { ... } }.`);
    }
    checkParts(caller, state, 'given.');
  }
}

export function checkHttp(interaction: HttpInteraction): void {
  checkOptions('http', interaction, ['description', 'given', 'request', 'response']);
  checkDescribed('http', interaction);
  const { request, response } = interaction;
  if (!isRecord(request) || !isRecord(response)) {
    throw new TypeError('http() needs a request and a response.');
  }
  checkOptions('http', request, ['method', 'path', 'query', 'headers', 'body']);
  checkOptions('http', response, ['status', 'headers', 'body']);
  checkParts('http', request, 'request.');
  checkParts('http', response, 'response.');
  const path = typeof request.path === 'object' ? request.path?.value : request.path;
  if (typeof request.method !== 'string' || typeof path !== 'string' || !/^\/[^?]*$/.test(path)) {
    throw new TypeError(
      `http() needs a method, and a path that starts with "/". A query goes in request.query.`,
    );
  }
  if (!Number.isInteger(response.status) || response.status < 200 || response.status > 599) {
    throw new TypeError(`http() needs a status from 200 to 599, not ${inspect(response.status)}.`);
  }
}

export function checkMessage(interaction: MessageInteraction): void {
  checkOptions('message', interaction, ['description', 'given', 'body', 'metadata']);
  checkDescribed('message', interaction);
  checkJson('message', interaction.body, 'body');
  checkParts('message', { metadata: interaction.metadata });
}
