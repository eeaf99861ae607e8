import type { TestFile } from '../client/test-file.js';

interface Block {
  name: string;
  parent?: Block;
}

interface Test extends Block {
  concurrent: boolean;
  errors: unknown[];
}

/** The parts of jest-circus's events and state that Kit reads. */
export interface CircusEvent {
  name: string;
  test?: Test;
}

export interface CircusState {
  unhandledErrors: unknown[];
}

const TEST_ENDS = ['test_done', 'test_skip', 'test_todo'];

/** The outermost block is the file, which has no name of its own. */
function nameOf({ name, parent }: Block): string {
  return parent?.parent === undefined ? name : `${nameOf(parent)} > ${name}`;
}

/** An error that a handler throws would end the whole file, so it is added to the test's instead. */
export async function follow(
  file: TestFile,
  { name, test }: CircusEvent,
  state: CircusState,
): Promise<void> {
  try {
    if (name === 'run_start') file.loaded();
    else if (name === 'run_finish') await file.end(true);
    else if (test === undefined) return;
    else if (name === 'test_start') await file.startTest(test, test.concurrent);
    else if (TEST_ENDS.includes(name))
      await file.endTest(test, nameOf(test), test.errors.length > 0);
  } catch (error) {
    (test?.errors ?? state.unhandledErrors).push(error);
  }
}
