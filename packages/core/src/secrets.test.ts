import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isSecretName, maskSecrets, splitSecrets } from './secrets.js';

test.for([
  'password',
  'newPassword',
  'X-Api-Key',
  'access_token',
  'client_secret',
  'adminTokens',
  'accountTokens',
  'Set-Cookie',
  'user%5Bpassword%5D',
])('%s is a secret', (name) => expect(isSecretName(name)).toBe(true));

test.for([
  'name',
  'author',
  'tokenCount',
  'key',
  'passenger',
  'secretary',
  'shipping',
  'totalTokens',
  'max_tokens',
  'cache_read_input_tokens',
  'activeSessions',
  'passwordLength',
])('%s is no secret', (name) => expect(isSecretName(name)).toBe(false));

test.for([
  ['{"a":"x","password":"p\\"w","b":1}', '{"a":"x","password":"***","b":1}'],
  ['{"tokens":["a","b"],"n":["c"]}', '{"tokens":["***","***"],"n":["c"]}'],
  ['{"credentials":{"u":"a","pin":12},"n":3}', '{"credentials":{"u":"***","pin":***},"n":3}'],
  ['[{"token":"a"},"b",{"token":null}]', '[{"token":"***"},"b",{"token":null}]'],
  ['{"password" : "cut off', '{"password" : "***'],
  [
    '{"totalTokens":30,"tokens":{"in":2},"token":3}',
    '{"totalTokens":30,"tokens":{"in":2},"token":***}',
  ],
  ['{"activeSessions":["a"]}', '{"activeSessions":["***"]}'],
  ['max_tokens=5&tokens=abc', 'max_tokens=5&tokens=***'],
  ['{"note":"password"}', '{"note":"password"}'],
  ['/login?next=1&api_key=k&x=2', '/login?next=1&api_key=***&x=2'],
  ['password=a%20b&token=', 'password=***&token='],
  [
    '--b\r\nContent-Disposition: form-data; name="pwd"\r\n\r\nx\r\n--b--',
    '--b\r\nContent-Disposition: form-data; name="pwd"\r\n\r\n***\r\n--b--',
  ],
])('masks %j', ([text, masked]) => expect(maskSecrets(text!)).toBe(masked));

test('the pieces of any text add up to it', () => {
  const part = fc.oneof(fc.constantFrom(...'{}[]":,\\&=?1', '"token"', 'pwd', '--'), fc.string());
  const property = fc.property(fc.array(part), (parts) => {
    const text = parts.join('');
    expect(
      splitSecrets(text)
        .map((piece) => piece.text)
        .join(''),
    ).toBe(text);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('a secret is masked whatever JSON lies around it', () => {
  const property = fc.property(fc.jsonValue(), fc.string(), (other, tail) => {
    const text = JSON.stringify({ other, user: { password: `${tail}hunter2` }, last: 'kept' });
    expect(maskSecrets(text)).toMatch(/"password":"\*\*\*"},"last":"kept"}$/);
  });
  fc.assert(property, { seed: 1 });
});
