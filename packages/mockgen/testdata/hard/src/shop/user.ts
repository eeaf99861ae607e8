export interface User { buy(): Promise<void> }
export default interface Cart { items: number }
export const LIMITS = { small: 1, large: 9 };
