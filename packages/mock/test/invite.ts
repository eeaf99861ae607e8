import { mailer } from './mail.js';

export const invite = (to: string) => mailer.send({ to, subject: 'Join us' });
