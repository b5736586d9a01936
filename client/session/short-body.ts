import { ignore, withDeadline } from './promises.ts';

/** The gateway's own bodies are well under this, and arrive together with their headers. */
const MAX_BYTES = 256;
const MAX_WAIT_MS = 500;

async function readIfShort(copy: Response, signal: AbortSignal): Promise<string> {
  const reader = copy.body?.getReader?.();
  // React Native has no streams, and has the whole body before it gives a response.
  if (!reader) return copy.text();
  // Otherwise the copy would keep every chunk that the app reads.
  const letGo = (): unknown => reader.cancel().catch(ignore);
  signal.addEventListener('abort', letGo);
  for (let text = ''; ; ) {
    const { done, value } = await reader.read();
    if (done) return text;
    if (text.length + value.length > MAX_BYTES) break;
    text += String.fromCharCode(...value);
  }
  letGo();
  return '';
}

/** Gives the ASCII text of a short body, or `''` for one that is long, slow or broken. The response stays unread. */
export async function peekAtShortBody(response: Response): Promise<string> {
  if (Number(response.headers.get('content-length')) > MAX_BYTES) return '';
  return withDeadline(MAX_WAIT_MS, async (signal) => readIfShort(response.clone(), signal)).catch(() => '');
}
