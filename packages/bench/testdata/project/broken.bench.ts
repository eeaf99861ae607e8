import { benchmark } from '@kit/bench';

benchmark('Fine', () => () => 1);
benchmark('Throws', () => () => {
  throw new Error('boom');
});
benchmark('Exits', () => () => process.exit(0));
benchmark('Stalls', () => () => new Promise(() => {}));
benchmark('Floats', () => {
  void Promise.reject(new Error('an unhandled rejection, on purpose'));
  return () => 1;
});
