import { METHODS, validateHeaderName, validateHeaderValue } from 'node:http';
import { isPlainObject, wrong } from './values.js';

export interface RequestOptions {
  headers?: Record<string, string>;
  /** Text and bytes go as they are, a plain object or an array as JSON. */
  body?: string | object;
  /** The statuses that count as ok. Default: any 2xx. Redirects are not followed. */
  status?: number | readonly number[];
}

/** A request that is checked, and can be handed to another thread. */
export interface PlannedRequest {
  url: string;
  method: string;
  headers: Record<string, string>;
  body?: Uint8Array;
  statuses?: number[];
}

export function headersOf(headers: unknown = {}): Record<string, string> {
  if (!isPlainObject(headers)) throw wrong('headers', 'a plain object', typeof headers);
  return Object.fromEntries(
    Object.entries(headers).map(([name, value]) => {
      if (typeof value !== 'string') throw wrong(`headers.${name}`, 'a string', typeof value);
      validateHeaderName(name);
      validateHeaderValue(name, value);
      return [name.toLowerCase(), value];
    }),
  );
}

function statusesOf(status: RequestOptions['status']): number[] | undefined {
  if (status === undefined) return undefined;
  const statuses = [status].flat();
  const isStatus = (each: number): boolean => Number.isInteger(each) && each >= 200 && each < 600;
  if (statuses.length > 0 && statuses.every(isStatus)) return statuses;
  throw wrong('status', 'one or more HTTP statuses', status);
}

export function requestOf(url: URL, method: unknown, options: RequestOptions): PlannedRequest {
  const verb = typeof method === 'string' ? method.toUpperCase() : '';
  if (!METHODS.includes(verb) || verb === 'CONNECT')
    throw wrong('method', 'an HTTP method', method);
  const headers = headersOf(options.headers);
  let { body } = options;
  if (isPlainObject(body) || Array.isArray(body)) {
    body = JSON.stringify(body);
    headers['content-type'] ??= 'application/json';
  }
  if (typeof body === 'string') body = Buffer.from(body);
  if (body !== undefined && !(body instanceof Uint8Array)) {
    throw wrong('body', 'text, bytes, a plain object or an array', body);
  }
  // Each driver frames the body itself.
  delete headers['content-length'];
  delete headers['transfer-encoding'];
  return { url: url.href, method: verb, headers, body, statuses: statusesOf(options.status) };
}

export function accepts({ statuses }: PlannedRequest, status: number): boolean {
  return statuses?.includes(status) ?? (status >= 200 && status < 300);
}
