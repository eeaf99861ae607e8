import { createHash } from 'node:crypto';
import type { TestScope } from './scope.js';

type Test = TestScope['task'];
type Task = Test['file']['tasks'][number];

// Users store files under these names, so the mapping can never change.
const LONGEST_BYTES = 80;
const ORDINARY = /^(?!-)[\p{L}\p{M}\p{Nd}_\- ,.':/]*$/u;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)$/;

function slug(name: string): string {
  return name
    .toLowerCase()
    .normalize('NFC')
    .replaceAll("'", '')
    .replace(/[^\p{L}\p{M}\p{Nd}_-]+/gu, '-')
    .replace(/^-+|-+$/g, '');
}

/**
 * A file name, without dots, for a test's name under its `describe` blocks. It is in lower case, so
 * that every file system tells the same names apart. A name that loses more than ordinary
 * punctuation ends in a hash.
 */
export function fileStem(names: readonly string[]): string {
  const whole = names.map(slug).join('--').replace(/^-+/, '');
  const letters = [...whole].slice(0, LONGEST_BYTES);
  while (Buffer.byteLength(letters.join('')) > LONGEST_BYTES) letters.pop();
  const stem = letters.join('');
  const isFaithful = stem === whole && names.every((name) => ORDINARY.test(name));
  if (isFaithful && stem !== '' && !WINDOWS_DEVICE.test(stem)) return stem;
  const spelling = JSON.stringify(names.map((name) => name.toLowerCase().normalize('NFC')));
  const hash = createHash('sha256').update(spelling).digest('hex').slice(0, 8);
  return stem === '' ? hash : `${stem}-${hash}`;
}

const stems = new WeakMap<object, string>();

/** What the names of a test's stored files begin with. */
export function testStem(test: Pick<Test, 'name' | 'suite'>): string {
  if (!stems.has(test)) {
    const names = [test.name];
    for (let suite = test.suite; suite !== undefined; suite = suite.suite)
      names.unshift(suite.name);
    stems.set(test, fileStem(names));
  }
  return stems.get(test)!;
}

/** Every test of a file, whether it runs or not. */
export function testsOf({ tasks }: { tasks: Task[] }): Test[] {
  return tasks.flatMap((task) => (task.type === 'test' ? [task] : testsOf(task)));
}

/** macOS and Windows take more names for equal than lower case does: ß and ss, σ and ς. */
export function foldCase(name: string): string {
  return name.toUpperCase().toLowerCase().normalize('NFC');
}

/** Changes when vitest retries or repeats the test, which it does with the same context. */
export function attemptOf({ task }: TestScope): string {
  return `${task.result?.retryCount ?? 0}/${task.result?.repeatCount ?? 0}`;
}
