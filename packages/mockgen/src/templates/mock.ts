import type { MockFile } from '../model/types.js';
import { tableOf } from './table.js';

/** A factory on `@kit/mock` for each type. */
export function mockTemplate({ preamble, mocks, unique }: MockFile): string {
  const kit = unique('kit');
  const factories = mocks.map((mock) => {
    const { mockName, type, typeParameters } = mock;
    const table = unique(`${mockName}Table`);
    return `
const ${table}: ${kit}.MemberTable = ${tableOf(mock)};

export function ${mockName}${typeParameters}(
  t: ${kit}.TestScope,
  dropIns?: ${kit}.DropIns<${type}>,
): ${type} {
  return ${kit}.mockFromTable<${type}>(t, ${table}, dropIns);
}
`;
  });
  return `import * as ${kit} from '@kit/mock/generated';\n${preamble}${factories.join('')}`;
}
