// A vitest reporter that appends "<passed> <failed> <skipped>" to the file in TEST_TALLY.
import { appendFileSync } from 'node:fs';

export default class TallyReporter {
  onTestRunEnd(modules, errors) {
    const states = modules.flatMap((module) =>
      [...module.children.allTests()].map((test) => test.result().state),
    );
    const count = (state) => states.filter((each) => each === state).length;
    const broken = errors.length + modules.filter((module) => module.errors().length > 0).length;
    appendFileSync(
      process.env.TEST_TALLY,
      `${count('passed')} ${count('failed') + broken} ${count('skipped')}\n`,
    );
  }
}
