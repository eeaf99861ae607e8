import { execFileSync } from 'node:child_process';
import { createServer } from 'node:https';
import { expect, test } from 'vitest';
import { app } from '../test/app.js';
import { serve } from './index.js';

test('an https.Server with a certificate of its own gets Secure cookies', async (t) => {
  const args = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout -'.split(' ');
  const pem = execFileSync('openssl', args, { stdio: 'pipe' });
  const user = (await serve(t, createServer({ key: pem, cert: pem }, app))).with();

  await user.post('/login').send({ name: 'Alice', secure: true }).expect(200);
  await user.get('/users/me').expectJson({ name: 'Alice' });
  await expect(user.get('/users/me').expect(404)).rejects.toThrow(/--insecure https:/);
});
