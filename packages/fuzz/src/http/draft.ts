import { isRecord } from '@kit/core';
import { writeForm } from './form.js';
import { write, type Json } from './json.js';

export const JSON_TYPE = 'application/json';

/** A request while it is changed and shrunk. Path and query values are already percent-encoded. */
export interface Draft {
  params: Record<string, string>;
  query: [name: string, value: string][];
  body: Json | undefined;
  /** `JSON_TYPE` stands for the route's own. */
  contentType: string;
  isForm: boolean;
}

/** The part of a request that is saved. Address and headers are left out: they change each run. */
export interface Variant {
  params?: Record<string, string>;
  query?: string;
  body?: string;
  contentType?: string;
}

export function variantOf({ params, query, body, contentType, isForm }: Draft): Variant {
  return {
    ...(Object.keys(params).length > 0 && { params }),
    ...(query.length > 0 && { query: query.map((pair) => pair.join('=')).join('&') }),
    ...(body !== undefined && { body: isForm ? writeForm(body) : write(body) }),
    ...(body !== undefined && contentType !== JSON_TYPE && { contentType }),
  };
}

export function acceptVariant(saved: unknown): void {
  const isText = (value: unknown): boolean => typeof value === 'string';
  const isPart = ([key, value]: [string, unknown]): boolean =>
    key === 'params'
      ? isRecord(value) && Object.values(value).every(isText)
      : ['query', 'body', 'contentType'].includes(key) && isText(value);
  if (!isRecord(saved) || !Object.entries(saved).every(isPart))
    throw new Error('it is not a request');
}
