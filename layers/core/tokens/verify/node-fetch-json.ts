import type { FetchJson } from './public-keys.ts';

const MAX_REPLY_LENGTH = 256 * 1024;

/** The global `fetch` takes longer to load than all the rest of a cold authorizer. */
export const nodeFetchJson: FetchJson = async (url, timeoutMs) => {
  const { get } = process.getBuiltinModule(url.startsWith('https:') ? 'node:https' : 'node:http');
  const { promise: body, resolve, reject } = Promise.withResolvers<string>();
  // No pooled socket: one that slept through a freeze is dead by the next fetch.
  const request = get(url, { agent: false }, (reply) => {
    let text = '';
    if (reply.statusCode !== 200) reject(new Error(`The reply has status ${reply.statusCode}.`));
    reply.setEncoding('utf8').on('error', reject);
    reply.on('end', () => resolve(text));
    reply.on('data', (chunk: string) => {
      text += chunk;
      if (text.length > MAX_REPLY_LENGTH) reject(new Error('The reply is too large.'));
    });
  }).on('error', reject);
  const timer = setTimeout(() => reject(new Error(`No reply came within ${timeoutMs} ms.`)), timeoutMs);
  try {
    return JSON.parse(await body);
  } finally {
    clearTimeout(timer);
    request.destroy();
  }
};
