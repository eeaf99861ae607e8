import { addUser } from './users.js';

export interface Mailer {
  send(to: string, subject: string): Promise<void>;
}

export async function signUp(mailer: Mailer, email: string): Promise<void> {
  await addUser(email);
  await mailer.send(email, 'Welcome');
}
