export { runCommand, UsageError } from './command.js';
export { parseDuration, type Duration } from './duration.js';
export { messageOf } from './errors.js';
export { checkOptions, nearest } from './options.js';
export { checkScope, testName, type TestScope } from './scope.js';
export { decodeText, readText } from './text-file.js';
export { now, sleep, startTimer, within } from './timers.js';
export { writeAtomically } from './write-file.js';
