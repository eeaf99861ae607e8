export interface WideRow { id: number; tenant: string }
