import type { HttpEvent } from './request.ts';

/** The CORS-safelisted types (Fetch standard, 2.2.2), and none at all. Browsers differ on what may follow one. */
const NEEDS_NO_PREFLIGHT = /^\s*($|text\/plain|multipart\/form-data|application\/x-www-form-urlencoded)/i;

/** Whether a web page could have made its visitor's browser send this without asking the service first. */
export function couldSkipPreflight({ headers }: HttpEvent): boolean {
  const { origin = 'null', 'sec-fetch-site': site, 'content-type': type = '' } = headers;
  // Any page can hide its origin as `null`, but can't take the scheme of an extension or an app.
  const mayBePage = origin === 'null' ? site !== 'none' : /^https?:/i.test(origin);
  return mayBePage && NEEDS_NO_PREFLIGHT.test(type);
}
