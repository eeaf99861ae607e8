import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project } from '../test/project.js';
import { golden, scrub } from './index.js';

// testdata/format-1 is what users have stored. Never update it: it must match in every release.
const FIXTURE = join(import.meta.dirname, '../testdata/format-1');
const id = '123e4567-e89b-12d3-a456-426614174000';

test('format 1 still matches', async (t) => {
  const { root, scope, stored } = project(t);
  cpSync(FIXTURE, join(root, 'testdata/a.test.ts'), { recursive: true });
  const own = scope('none', 'Format 1: a < b');

  await golden(own, {
    types: [
      1n,
      new Date(0),
      new Map([
        ['b', 1],
        ['a', 2],
      ]),
      new Set([10, 9]),
      -0,
      NaN,
      undefined,
    ],
    more: [Object.assign(new TypeError('bad', { cause: 'why' }), { code: 1 }), /a/g, Buffer.of(1)],
    $date: 'a key that looks like a tag',
    text: 'é\n"',
  });
  await golden(own, 'plain text\n\twith é\n');
  await golden(own, 'HTTP/1.1 200 OK\r\n\r\n', { name: 'crlf' });
  await golden(own, Buffer.of(0, 13, 10, 255), { name: 'bytes' });
  await golden(
    own,
    {
      token: 'abc',
      id,
      rows: [
        { n: 3, id: id.replace('1', '2') },
        { n: 2, id: id.replace('1', '3') },
        { n: 2, id },
      ],
      at: new Date(),
    },
    { name: 'redacted', redact: ['$.token', scrub.uuids, scrub.timestamps], unordered: ['$.rows'] },
  );

  expect(own.task.meta.kitGolden).toHaveLength(stored().length);
});
