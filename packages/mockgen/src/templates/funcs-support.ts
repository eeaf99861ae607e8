// The code that each file of the `funcs` template ends with.

export type Names = Record<
  'Signature' | 'Func' | 'Funcs' | 'Calls' | 'Mocked' | 'Table' | 'createMock',
  string
>;

/** A conditional type sees only as many overloads as its pattern has, so that grows to fit. */
export function types(
  { Signature, Func, Funcs, Calls, Mocked, Table }: Names,
  overloads: number,
): string {
  const each = (write: (n: number) => string, glue: string): string =>
    Array.from({ length: overloads }, (_, at) => write(at + 1)).join(glue);
  const pattern = (start: string): string =>
    each((n) => `  ${start}(...args: infer A${n}): infer R${n};\n`, '');
  const found = `{ args: ${each((n) => `A${n}`, ' | ')}; result: ${each((n) => `R${n}`, ' | ')} }`;
  return `type ${Signature}<F> = F extends {
${pattern('')}} ? ${found} : F extends {
${pattern('new ')}} ? ${found} : never;

type ${Func}<F> = (...args: ${Signature}<F>['args']) => ${Signature}<F>['result'];

type ${Funcs}<T, Self extends string = never> = {
  -readonly [K in keyof T]?: [NonNullable<T[K]>] extends [(...args: never) => unknown]
    ? [keyof NonNullable<T[K]>] extends [never] ? ${Func}<T[K]> | (T[K] & (null | undefined)) : T[K]
    : T[K];
} & { [K in Self]?: ${Func}<T> };

type ${Calls}<T, Self extends string> = {
  readonly [K in keyof T as NonNullable<T[K]> extends (...args: never) => unknown ? K : never]-?: ${Signature}<T[K]>['args'][];
} & { readonly [K in Self]: ${Signature}<T>['args'][] };

interface ${Mocked}<T, Self extends string = never> {
  /** The object to hand to the code under test. */
  readonly mock: T;
  /** The function behind each method, and the value of each property. Replace them at any time. */
  readonly funcs: ${Funcs}<T, Self>;
  /** The arguments of each call, by method. */
  readonly calls: ${Calls}<T, Self>;
}

interface ${Table} {
  name: string;
  members: [key: PropertyKey, kind: string, optional?: 'optional'][];
  call?: string;
  index?: string;
}
`;
}

export function runtime({ createMock, Table }: Names): string {
  return `function ${createMock}(table: ${Table}, given: unknown, self = ''): unknown {
  const funcs = Object.assign(Object.create(null) as object, given) as Record<PropertyKey, unknown>;
  const logs = Object.create(null) as Record<PropertyKey, unknown[][] | undefined>;
  const methods = new Map<PropertyKey, unknown>();
  const kinds = new Map(table.members.map(([key, kind]) => [key, kind]));
  const required = new Set(table.members.filter((row) => !row[2]).map(([key]) => key));

  const kindOf = (key: PropertyKey): string | undefined =>
    kinds.get(key) ?? (key === 'then' || key === 'toJSON' || typeof key === 'symbol' || key in Object.prototype ? undefined : table.index);
  const isMethod = (key: PropertyKey): boolean => kindOf(key) === 'method' || kindOf(key) === 'async';
  const isKey = (key: PropertyKey): boolean =>
    (key in funcs && !(table.call && key === self)) || (required.has(key) && kindOf(key) !== 'property');
  const unset = (key: PropertyKey, use: string): Error =>
    new Error(\`\${table.name}.\${String(key)} was \${use}, but is not set. Pass it to the mock's factory, or set it on funcs.\`);
  const logOf = (key: PropertyKey): unknown[][] => (logs[key] ??= []);

  function invoke(key: PropertyKey, kind: string | undefined, receiver: unknown, args: unknown[]): unknown {
    logOf(key).push(args);
    const func = funcs[key];
    if (typeof func === 'function') return Reflect.apply(func, receiver, args);
    if (kind === 'async') return Promise.reject(unset(key, 'called'));
    throw unset(key, 'called');
  }

  function get(target: object, key: PropertyKey): unknown {
    const kind = kindOf(key);
    if (kind === undefined) return isKey(key) ? funcs[key] : Reflect.get(target, key);
    if (kind === 'property') {
      if (required.has(key) && !(key in funcs)) throw unset(key, 'read');
      return funcs[key];
    }
    if (kinds.has(key) && !required.has(key) && funcs[key] === undefined) return undefined;
    if (!methods.has(key)) {
      methods.set(key, function (this: unknown, ...args: unknown[]): unknown {
        return invoke(key, kind, this, args);
      });
    }
    return methods.get(key);
  }

  function set(key: PropertyKey, value: unknown): boolean {
    // An assigned method stands in front of the logged one, so that a spy can wrap that.
    if (isMethod(key)) methods.set(key, value);
    if (!isMethod(key) || !(required.has(key) || key in funcs)) funcs[key] = value;
    return true;
  }

  const blank: object = table.call ? function (): void {}.bind(undefined) : {};
  const mock = new Proxy(blank, {
    get,
    set: (_, key, value) => set(key, value),
    defineProperty: (_, key, descriptor) => 'value' in descriptor && set(key, descriptor.value),
    deleteProperty: (_, key) => Reflect.deleteProperty(funcs, key),
    has: (target, key) => isKey(key) || required.has(key) || key in target,
    ownKeys: () => Array.from(new Set(Array.from(required).concat(Reflect.ownKeys(funcs)))).filter(isKey) as (string | symbol)[],
    getOwnPropertyDescriptor: (target, key) =>
      isKey(key) ? { value: get(target, key), enumerable: true, writable: true, configurable: true } : undefined,
    apply: (_, receiver, args: unknown[]) => invoke(self, table.call, receiver, args),
    construct: (_, args: unknown[]) => invoke(self, table.call, undefined, args) as object,
  });
  // A misspelt name must give undefined: an empty log would let "was never called" pass.
  Array.from(kinds.keys()).filter(isMethod).forEach(logOf);
  if (table.call) logOf(self);
  const calls = table.index ? new Proxy(logs, { get: (_, key) => (isMethod(key) ? logOf(key) : logs[key]) }) : logs;
  return { mock, funcs, calls };
}
`;
}
