import type { Visit } from './visit.ts';

/** A CDN obeys these in place of `Cache-Control`. */
const CDN_CACHING = /^(.+-cache-control|surrogate-control|edge-control|x-accel-expires|expires)$/;

const STATUS = {
  invalid_token: 401,
  cross_site_request: 403,
  request_too_large: 413,
  temporarily_unavailable: 503,
} as const;

/** An error as Baton would give it, or as a sentence if a person is going to read it. */
export function errorResponse({ header }: Visit, error: keyof typeof STATUS, description: string): Response {
  const headers = {
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
    ...(error === 'temporarily_unavailable' && { 'retry-after': '1' }),
  };
  const init = { status: STATUS[error], headers };
  if (header('accept')?.includes('text/html')) return new Response(description, init);
  return Response.json({ error, error_description: description }, init);
}

/** Always a copy: an app may give the same response to every visitor. */
export function privateCopy(response: Response, setCookies: readonly string[]): Response {
  // The answer to a WebSocket can't be copied.
  if (response.status < 200) return response;
  // Baton's go first, so that a login or a logout which the app made while rendering has the last word.
  const headers = new Headers(setCookies.map((line): [string, string] => ['set-cookie', line]));
  for (const [name, value] of response.headers) if (!CDN_CACHING.test(name)) headers.append(name, value);
  headers.set('cache-control', 'private, no-store');
  // Next.js and Express make the page later, and its own headers count wherever these say nothing.
  for (const name of ['cdn-cache-control', 'surrogate-control']) headers.set(name, 'no-store');
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}
