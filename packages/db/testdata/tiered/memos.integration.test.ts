import { expect, test } from 'vitest';
import { once } from '../plugin/app.js';

test('passes: has a migrated database to itself', async () => {
  await once({}, "insert into memos values ('a')");
  expect(await once({}, 'table memos')).toEqual([{ body: 'a' }]);
});
