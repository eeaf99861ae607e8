import { expect, test } from 'vitest';
import { callSite, pointAt } from './call-site.js';

test('an error made later points at the caller', async () => {
  const helper = () => callSite(helper);
  const usersCode = () => helper();
  const site = usersCode();
  await Promise.resolve();
  expect(pointAt(site, new TypeError('two\nlines')).stack).toMatch(
    /^TypeError: two\nlines\n +at usersCode /,
  );
});
