import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { app } from './express-app.js';
import { CACHING, page, report, twoPartStream } from './routes.js';

const seen = (req, res) => ({ userId: res.locals.session?.userId, cookie: req.headers.cookie });
const script = (name) => (_req, res) => res.type('js').send(readFileSync(new URL(import.meta.resolve(name))));

app.get('/client.js', script('baton-auth/client'));
app.get('/auth.js', script('./auth.js'));
app.get('/login', (_req, res) => res.send(page('Log in')));
app.get('/home', (req, res) => res.send(page(`Home of ${seen(req, res).userId}`)));
app.post('/note', async (req, res) => {
  await report('note', { ...seen(req, res), text: req.body.text });
  res.send('Noted');
});
app.get('/slow', async (req, res) => {
  await report('slow', { ...seen(req, res), waits: true });
  res.send('Done');
});
app.get('/moved', (_req, res) => res.redirect(307, '/orders'));
app.get('/broken', () => {
  throw new Error('This page is broken on purpose.');
});
app.get('/stream', (_req, res) => Readable.fromWeb(twoPartStream()).pipe(res.type('html')));
// The bluntest way to set headers, which replaces any that were set before.
app.get('/cached', (_req, res) =>
  res.writeHead(200, { ...CACHING, 'set-cookie': 'theme=dark' }).end('Cached'),
);

const server = app.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}`));
