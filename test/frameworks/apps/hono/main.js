import { readFileSync } from 'node:fs';
import { serve } from '@hono/node-server';
import { setCookie } from 'hono/cookie';
import { app } from './hono-app.js';
import { CACHING, page, report, twoPartStream } from './routes.js';

const seen = (c) => ({ userId: c.get('session')?.userId, cookie: c.req.header('cookie') });
const script = (name) => (c) =>
  c.body(readFileSync(new URL(import.meta.resolve(name))), 200, { 'content-type': 'text/javascript' });

app.get('/client.js', script('baton-auth/client'));
app.get('/auth.js', script('./auth.js'));
app.get('/login', (c) => c.html(page('Log in')));
app.get('/home', (c) => c.html(page(`Home of ${seen(c).userId}`)));
app.post('/note', async (c) => {
  await report('note', { ...seen(c), text: (await c.req.parseBody()).text });
  return c.text('Noted');
});
app.get('/slow', async (c) => {
  await report('slow', { ...seen(c), waits: true });
  return c.text('Done');
});
app.get('/moved', (c) => c.redirect('/orders', 307));
app.get('/broken', () => {
  throw new Error('This page is broken on purpose.');
});
app.get('/stream', (c) => c.body(twoPartStream(), 200, { 'content-type': 'text/html' }));
app.get('/cached', (c) => {
  setCookie(c, 'theme', 'dark');
  return c.text('Cached', 200, CACHING);
});

serve({ fetch: app.fetch, hostname: '127.0.0.1', port: 0 }, ({ port }) =>
  console.log(`http://127.0.0.1:${port}`),
);
