export { byText } from './by-text.js';
export { callSite, pointAt, type CallSite } from './call-site.js';
export { refuse, runCommand, UsageError } from './command.js';
export { curlLine, type SentRequest } from './curl.js';
export { parseDuration, type Duration } from './duration.js';
export { messageOf } from './errors.js';
export { checkTarget } from './loopback.js';
export { NameClaims } from './name-claims.js';
export { checkOptions, nearest, suggest } from './options.js';
export { packageName, vitestOf } from './project.js';
export { isRecord } from './record.js';
export { escapeRegExp } from './regexp.js';
export {
  checkScope,
  isSuiteScope,
  scopeOf,
  testName,
  type AnyScope,
  type TestScope,
} from './scope.js';
export { isSecretName, maskSecrets, splitHeader, splitSecrets } from './secrets.js';
export { attemptOf, fileStem, foldCase, testsOf, testStem } from './test-files.js';
export { shared } from './shared.js';
export { shellWord } from './shell.js';
export { drawStatusLine } from './status-line.js';
export { decodeAsWritten, decodeText, encodingOf, readText } from './text-file.js';
export { now, sleep, startTimer, within } from './timers.js';
export { isForVitestBench } from './vitest-bench.js';
export { writeAtomically } from './write-file.js';
