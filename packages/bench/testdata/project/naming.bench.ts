import { benchmark } from '@kit/bench';

export const globalSetup = () => void (process.env.SHARED = 'shared');

benchmark(`Naming/${typeof require}`, () => {
  if (process.env.SHARED !== 'shared') throw new Error('The global set-up did not run.');
  if (String(eval('__name')).includes('defProp')) throw new Error('Closures are slowed down.');
  return () => 1;
});
