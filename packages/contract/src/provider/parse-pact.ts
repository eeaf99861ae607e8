import { isRecord } from '@kit/core';
import {
  findNodeAtLocation,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { isJsonType, type State } from '../label.js';
import { disguised } from './redirects.js';

export interface PactInteraction {
  file: string;
  consumer: string;
  description: string;
  states: State[];
  kind: 'http' | 'message' | 'unsupported';
  /** The consumer marked it as one that the provider need not satisfy yet. */
  pending: boolean;
  /** The names of the values that its request takes from the states. */
  injected: string[];
  /** The headers that its response must have. */
  responseHeaders: Record<string, unknown>;
  /** What a broker calls it. */
  id?: string;
  /** A pact with this interaction alone. */
  alone(): string;
}

export interface ParsedPact {
  provider: string;
  interactions: PactInteraction[];
}

type Json = Record<string, unknown>;
const KINDS = new Map<unknown, 'http' | 'message'>([
  ['Synchronous/HTTP', 'http'],
  ['Asynchronous/Messages', 'message'],
]);
const LISTS = ['interactions', 'messages'];

/** V2 has one name, under either of two keys. V3 and V4 have a list. */
function statesOf(raw: Json): State[] | undefined {
  const given = raw.providerStates ?? raw.providerState ?? raw.provider_state ?? [];
  const states = [given]
    .flat()
    .map((state: unknown) => (typeof state === 'string' ? { name: state } : state));
  if (!states.every((state) => isRecord(state) && typeof state.name === 'string')) return undefined;
  return (states as Json[])
    .filter(({ name }) => name !== '')
    .map(({ name, params }) => ({ name: name as string, params: isRecord(params) ? params : {} }));
}

function injectedInto(generators: unknown): string[] {
  if (!isRecord(generators)) return [];
  const { type, expression } = generators;
  if (type !== 'ProviderState' || typeof expression !== 'string') {
    return Object.values(generators).flatMap(injectedInto);
  }
  const names = [...expression.matchAll(/\$\{([^}]*)\}/g)].map(([, name]) => name!);
  return names.length > 0 ? names : [expression];
}

function flawOf(raw: unknown, list: string): string | undefined {
  if (!isRecord(raw) || typeof raw.description !== 'string') return 'has no description';
  if (statesOf(raw) === undefined) return 'has a provider state without a name';
  const isHttp = (KINDS.get(raw.type) ?? raw.type ?? (list === 'messages' || 'http')) === 'http';
  // Pact would fill in GET / and 200, and verify those.
  if (isHttp && !isRecord(raw.request)) return 'has no request';
  if (isHttp && !(isRecord(raw.response) && Number.isInteger(raw.response.status)))
    return 'has no response status that is a number';
  return undefined;
}

/** What Pact's verifier must be told in other words: a redirect, and a body of JSON's `null`. */
function editsOf(item: Node): [Node, unknown][] {
  const status = findNodeAtLocation(item, ['response', 'status']);
  const edits: [Node, unknown][] =
    status?.type === 'number' ? [[status, disguised(status.value as number)]] : [];
  // Only V4, whose interactions have a type, tells `null` from no body. Pact reads both as none.
  if (findNodeAtLocation(item, ['type']) === undefined) return edits;
  for (const path of [['request', 'body'], ['response', 'body'], ['contents']]) {
    const body = findNodeAtLocation(item, path);
    const contentType: unknown = body && findNodeAtLocation(body, ['contentType'])?.value;
    if (
      isJsonType(String(contentType)) &&
      findNodeAtLocation(body!, ['content'])?.type === 'null'
    ) {
      edits.push([body!, { content: 'null', contentType, encoded: 'json' }]);
    }
  }
  return edits;
}

/** Reads a pact of version 2, 3 or 4. An error names `file` and the line. */
export function parsePact(text: string, file: string): ParsedPact {
  const broken = (offset: number, why: string): Error =>
    new Error(
      `${file}:${text.slice(0, offset).split('\n').length}: ${why}. Run the consumer's tests to write the file again.`,
    );
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(text, errors, { disallowComments: true });
  } catch {
    throw broken(0, 'the JSON is nested too deeply');
  }
  if (errors[0])
    throw broken(errors[0].offset, `not valid JSON (${printParseErrorCode(errors[0].error)})`);

  const at = (...path: string[]): Node | undefined => root && findNodeAtLocation(root, path);
  // Cut from the text, because parsing would round a long id, and turn 1.0 into an integer.
  const source = ({ offset, length }: Node): string => text.slice(offset, offset + length);
  const forVerifier = (item: Node): string => {
    let cut = source(item);
    for (const [{ offset, length }, value] of editsOf(item).sort(
      ([a], [b]) => b.offset - a.offset,
    )) {
      const start = offset - item.offset;
      cut = cut.slice(0, start) + JSON.stringify(value) + cut.slice(start + length);
    }
    return cut;
  };
  const [consumer, provider] = ['consumer', 'provider'].map(
    (role): unknown => at(role, 'name')?.value,
  );
  if (typeof consumer !== 'string' || typeof provider !== 'string') {
    throw broken(0, 'not a pact: it does not name a consumer and a provider');
  }
  const head = ['consumer', 'provider', 'metadata'].flatMap((key) => {
    const node = at(key);
    return node ? [`"${key}":${source(node)}`] : [];
  });
  const usesPlugins = Boolean(at('metadata', 'plugins')?.children?.length);

  const interactions = LISTS.flatMap((list) => {
    const node = at(list);
    if (node && node.type !== 'array') throw broken(node.offset, `"${list}" is not a list`);
    return (node?.children ?? []).map((item): PactInteraction => {
      const raw = JSON.parse(source(item)) as Json;
      const flaw = flawOf(raw, list);
      if (flaw !== undefined) throw broken(item.offset, `this interaction ${flaw}`);
      const kind =
        raw.type === undefined ? (list === 'messages' ? 'message' : 'http') : KINDS.get(raw.type);
      const headers = (raw.response as Json | undefined)?.headers;
      return {
        file,
        consumer,
        description: raw.description as string,
        states: statesOf(raw)!,
        kind: kind === undefined || usesPlugins ? 'unsupported' : kind,
        pending: raw.pending === true,
        injected: injectedInto((raw.request as Json | undefined)?.generators),
        responseHeaders: isRecord(headers) ? headers : {},
        id: typeof raw._id === 'string' ? raw._id : undefined,
        alone: () => `{${head.join(',')},"${list}":[${forVerifier(item)}]}`,
      };
    });
  });
  return { provider, interactions };
}
