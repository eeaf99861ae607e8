// For Kit's own packages and tools. Not public API.
export { configLines, failureLine, goName, resultLine } from './format/write.js';
export { median } from './stats/median.js';
