import { quote } from '../syntax.js';
import type { MockModel } from '../model/types.js';

/** A mock's table of members, as the code of an object. */
export function tableOf({ name, members, call, index }: MockModel): string {
  const rows = members.map(
    ({ key, kind, optional }) => `    [${key}, '${kind}'${optional ? ", 'optional'" : ''}],\n`,
  );
  return [
    `{\n  name: ${quote(name)},\n`,
    rows.length > 0 ? `  members: [\n${rows.join('')}  ],\n` : '  members: [],\n',
    call ? `  call: '${call.kind}',\n` : '',
    index ? `  index: '${index.kind}',\n` : '',
    '}',
  ].join('');
}
