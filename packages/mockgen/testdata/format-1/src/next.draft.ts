export interface MailDraft { save(): void }
