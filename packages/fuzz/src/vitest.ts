export { guided, type GuidedOptions } from './plugin/guided.js';
