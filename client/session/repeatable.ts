import { ignore } from './error.ts';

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

/** After a redirect the 401 is the target's, and the request itself may have been carried out. */
export const mayHaveTakenEffect = (request: Request, response: Response): boolean =>
  response.redirected && !SAFE_METHODS.includes(request.method);
