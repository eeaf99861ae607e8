export interface Row { id: number }
export interface Repository<T extends Row> { find(id: number): Promise<T> }
export interface Mailer { send(to: string): void }
export interface MailOptions { from: string }
export type MailHook = () => void;
