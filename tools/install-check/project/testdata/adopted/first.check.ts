import { add } from './app';

test.each(['pear', 'plum'])('the first item is %s', async (name) => {
  expect(await add(name)).toBe(1);
});
