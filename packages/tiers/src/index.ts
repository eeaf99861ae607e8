export { tiers, type TiersOptions } from './tiers.js';
