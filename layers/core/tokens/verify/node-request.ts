import type { OutgoingHttpHeaders } from 'node:http';
import type { FetchJson } from './public-keys.ts';

// Loaded with the module, because Node then reads its root certificates on another thread while the rest starts.
const https = process.getBuiltinModule('node:https');

const MAX_REPLY_LENGTH = 256 * 1024;

export interface NodeRequest {
  readonly method?: string;
  readonly headers?: OutgoingHttpHeaders;
  readonly body?: string;
}

export interface NodeReply {
  readonly status: number | undefined;
  readonly etag: string | undefined;
  readonly text: string;
}

/** The global `fetch` takes longer to load than all the rest of a cold authorizer. */
export async function nodeRequest(
  url: string,
  timeoutMs: number,
  { method, headers, body }: NodeRequest = {},
): Promise<NodeReply> {
  const http = url.startsWith('https:') ? https : process.getBuiltinModule('node:http');
  const { promise, resolve, reject } = Promise.withResolvers<NodeReply>();
  // No pooled socket: one that slept through a freeze is dead by the next request.
  const request = http.request(url, { method, headers, agent: false }, (reply) => {
    let text = '';
    reply.setEncoding('utf8').on('error', reject);
    reply.on('end', () => resolve({ status: reply.statusCode, etag: reply.headers.etag, text }));
    reply.on('data', (chunk: string) => {
      text += chunk;
      if (text.length > MAX_REPLY_LENGTH) reject(new Error('The reply is too large.'));
    });
  });
  request.on('error', reject).end(body);
  const timer = setTimeout(() => reject(new Error(`No reply came within ${timeoutMs} ms.`)), timeoutMs);
  try {
    return await promise;
  } catch (error) {
    request.destroy();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

export const nodeFetchJson: FetchJson = async (url, timeoutMs) => {
  const { status, text } = await nodeRequest(url, timeoutMs);
  if (status !== 200) throw new Error(`The reply has status ${status}.`);
  return JSON.parse(text);
};
