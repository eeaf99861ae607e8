export interface MailQueue { push(): void }
