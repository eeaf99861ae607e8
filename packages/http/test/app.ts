import express from 'express';

export const app = express();

app.post('/login', express.json(), ({ body }, response) => {
  const token = `token-of-${body.name}`;
  response.cookie('session', body.name, { secure: body.secure }).json({ token });
});
app.get('/users/me', ({ headers }, response) => {
  const name =
    /token-of-(\w+)/.exec(headers.authorization ?? '') ??
    /session=(\w+)/.exec(headers.cookie ?? '');
  if (name) response.json({ id: 1, name: name[1], roles: ['admin'] });
  else response.status(401).json({ error: 'log in first' });
});
app.get('/cookie', ({ query }, response) => {
  response.setHeader('set-cookie', query.line as string);
  if (query.next) response.redirect(query.next as string);
  else response.end();
});
app.get('/never', () => {});
app.use(express.raw({ type: () => true, limit: '1mb' }));
app.post('/reply', ({ body, headers }, response) => {
  response.type(headers['content-type']!).send(body);
});
app.use('/echo', ({ method, originalUrl, headers, body }, response) => {
  response.json({ method, url: originalUrl, headers, body: body?.toString('latin1') });
});
