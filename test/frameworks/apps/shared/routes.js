// The parts of the test routes that need no framework.

/** Tells the test what a route saw. With `waits`, it resolves only when the test says so. */
export async function report(route, details) {
  const body = JSON.stringify({ route, ...details });
  await fetch(process.env.WITNESS_URL, { method: 'POST', body, cache: 'no-store' });
}

export const CACHING = { 'cache-control': 'public, max-age=600', 'cdn-cache-control': 'max-age=600' };

export const twoPartStream = () =>
  new ReadableStream({
    async start(controller) {
      const send = (text) => controller.enqueue(new TextEncoder().encode(text));
      send('<!doctype html><p>First part</p>');
      await report('stream', { waits: true });
      send('<p>Last part</p>');
      controller.close();
    },
  });

/** For the apps that have no bundler. */
export const page = (heading) => `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">
<script type="importmap">{"imports": {"baton-auth/client": "/client.js"}}</script>
<script type="module">import { auth } from '/auth.js'; globalThis.auth = auth;</script>
<h1>${heading}</h1>
<form method="post" action="/note"><input name="text"><button>Send</button></form>`;
