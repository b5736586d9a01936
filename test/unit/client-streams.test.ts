import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { API, signedIn } from './client-script.ts';

const MEGABYTE = 2 ** 20;
const URL = `${API}/upload`;

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** Each chunk is made when it is asked for, and `chunks` can tell which are still held. */
async function* megabytes(count, chunks = []) {
  while (chunks.length < count) {
    const chunk = new Uint8Array(MEGABYTE);
    chunks.push(new WeakRef(chunk));
    yield chunk;
  }
}

const post = (body) => ({ method: 'POST', body, duplex: 'half' });

describe.each([
  ['a stream', (source) => [URL, post(ReadableStream.from(source))]],
  ['a Request with a stream', (source) => [new Request(URL, post(ReadableStream.from(source)))]],
  ['an async iterable', (source) => [URL, post(source)]],
])('an upload of %s', (_, build) => {
  test('of 128 MB is not held in memory', async () => {
    const { auth, routes } = await signedIn();
    const [chunks, received] = [[], []];
    routes['/upload'] = async ({ body }) => {
      for await (const chunk of body) received.push(new WeakRef(chunk));
      // A weak reference holds until the task that made it has ended.
      await new Promise(setImmediate);
      collectGarbage();
      const held = [...chunks, ...received].filter((chunk) => chunk.deref()).length;
      return Response.json({ held });
    };
    const { held } = await (await auth.fetch(...build(megabytes(128, chunks)))).json();
    expect(received).toHaveLength(128);
    expect(held).toBeLessThan(8);
  });

  test('is not repeated after a 401, but the next call has a new token', async () => {
    const { auth, routes, sent } = await signedIn();
    routes['/upload'] = () => new Response('Expired', { status: 401 });
    expect(await (await auth.fetch(...build(megabytes(1)))).text()).toBe('Expired');
    expect(sent('/upload')).toHaveLength(1);
    expect(await auth.getAccessToken()).toBe('A1');
  });
});
