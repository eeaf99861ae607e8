// The vi.mock example of docs/mock.md.
import { test, vi } from 'vitest';
import { invite } from '../test/invite.js';
import type { Mailer } from '../test/shop.js';
import { expectCall, mock } from './index.js';

let mailer: Mailer;
vi.mock('../test/mail.js', () => ({
  get mailer() {
    return mailer;
  },
}));

test.for(['a@example.com', 'b@example.com'])('invites %s', async (to, t) => {
  mailer = mock<Mailer>(t);
  expectCall(() => mailer.send({ to, subject: 'Join us' })).resolves();

  await invite(to);
});
