import { ignore } from './promises.ts';
import type { Refusal } from './refusal.ts';

const SAFE_METHODS = ['GET', 'HEAD', 'OPTIONS'];

/** A `Request` does not say what its body was made from, but `no-cors` refuses one made from a stream. */
function wasMadeFromStream(request: Request): boolean {
  const copy = request.clone();
  try {
    new Request(copy, { method: 'POST', mode: 'no-cors', cache: 'default' }).body?.cancel().catch(ignore);
    return false;
  } catch {
    copy.body?.cancel().catch(ignore);
    return true;
  }
}

/** To keep a stream for a second try would be to hold all of it in memory. */
export function hasStreamBody(request: Request, init: RequestInit | undefined): boolean {
  const body = init?.body;
  if (body === undefined || body === null) return Boolean(request.body) && wasMadeFromStream(request);
  // Node takes any async iterable.
  return typeof body === 'object' && ('getReader' in body || Symbol.asyncIterator in body);
}

/**
 * Whether sending the request again could do its work twice. A handler that crashed also gives the gateway's 500,
 * and after a redirect the refusal is the target's.
 */
export function mayHaveTakenEffect(request: Request, refusal: Refusal, response?: Response): boolean {
  if (SAFE_METHODS.includes(request.method)) return false;
  if (!response || refusal === 'possible') return true;
  // React Native shows a redirect only by the reply's URL.
  return response.redirected ?? response.url !== request.url;
}
