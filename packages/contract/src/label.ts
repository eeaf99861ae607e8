import { byText, isRecord } from '@kit/core';

export type Params = Record<string, unknown>;

export interface State {
  name: string;
  params?: Params;
}

/** JSON with sorted keys, so that equal values give equal bytes. */
export function canonicalJson(value: unknown, indent?: number): string {
  const sorted = (_key: string, item: unknown): unknown =>
    isRecord(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => byText(a, b)))
      : item;
  return JSON.stringify(value, sorted, indent);
}

/** What tells one interaction of a pact from the others: its description and its states. */
export function labelOf(description: string, states: readonly State[] = []): string {
  const given = states.map(({ name, params = {} }) =>
    Object.keys(params).length > 0 ? `${name} ${canonicalJson(params)}` : name,
  );
  return given.length > 0 ? `${description}, given ${given.join(' and ')}` : description;
}

export function isJsonType(type: string): boolean {
  return /^\s*application\/([\w.-]+\+)?json\s*(;|$)/i.test(type);
}
