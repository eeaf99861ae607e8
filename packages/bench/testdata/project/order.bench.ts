import { appendFileSync } from 'node:fs';
import { benchmark } from '@kit/bench';

const log = (text: string) => appendFileSync(process.env.BENCH_LOG!, `${text}\n`);

export function globalSetup() {
  process.env.SHARED = 'shared';
  log('up');
  return () => log('down');
}

benchmark('array', () => {
  log(`array ${process.env.SHARED} ${process.pid}`);
  return () => new Array(1000).fill(0);
});
benchmark('buffer', () => {
  log(`buffer ${process.env.SHARED} ${process.pid}`);
  return () => Buffer.alloc(100_000);
});
benchmark('filtered out', () => () => log('never'));
