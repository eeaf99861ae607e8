export { contract, type Contract } from './consumer/contract.js';
export type { HttpInteraction, MessageInteraction } from './consumer/interaction.js';
export { match } from './consumer/library.js';
export type { ProviderOptions } from './provider/options.js';
export { verifyProvider } from './provider/verify-provider.js';
