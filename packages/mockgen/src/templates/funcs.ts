import { quote } from '../syntax.js';
import type { MockFile, MockModel } from '../model/types.js';
import { runtime, types, type Names } from './funcs-support.js';
import { tableOf } from './table.js';

/** The key under which a callable type's own function and calls are kept. */
function selfKey({ members }: MockModel): string {
  let key = 'call';
  while (members.some((member) => member.key === quote(key))) key += '_';
  return key;
}

/** Factories that need no library: a replaceable function for each method, and a log of calls. */
export function funcsTemplate({ preamble, mocks, unique }: MockFile): string {
  const wanted = ['Signature', 'Func', 'Funcs', 'Calls', 'Mocked', 'Table', 'createMock'] as const;
  const names = Object.fromEntries(wanted.map((name) => [name, unique(name)])) as Names;
  const overloads = mocks
    .flatMap(({ members, call, index }) => [...members, call, index])
    .reduce((most, member) => Math.max(most, member?.overloads ?? 0), 1);

  const factories = mocks.map((mock) => {
    const { mockName, type, typeParameters, call } = mock;
    const table = unique(`${mockName}Table`);
    const self = call ? `, ${quote(selfKey(mock))}` : '';
    const result = `${names.Mocked}<${type}${self}>`;
    return `
const ${table}: ${names.Table} = ${tableOf(mock)};

export function ${mockName}${typeParameters}(
  funcs?: ${names.Funcs}<${type}${self}>,
): ${result} {
  return ${names.createMock}(${table}, funcs${self}) as ${result};
}
`;
  });
  return `${preamble}${factories.join('')}\n${types(names, overloads)}\n${runtime(names)}`;
}
