import { expectCall, mock } from '@kit/mock';
import { test } from 'vitest';
import { signUp, type Mailer } from './sign-up.js';

test('welcomes a new user', async (t) => {
  const mailer = mock<Mailer>(t);
  expectCall(() => mailer.send('alice@example.com', 'Welcome')).resolves();

  await signUp(mailer, 'alice@example.com');
});
