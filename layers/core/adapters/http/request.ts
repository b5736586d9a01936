import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { Refusal } from '../../contract/errors.ts';
import { isJsonObject } from '../../contract/input.ts';
import { MAX_BODY_BYTES } from '../../contract/request-limits.ts';
import { audit } from '../../platform/audit/audit.ts';
import { settings } from '../../platform/settings.ts';
import { CSRF_ADVICE, cookieValues, passesCsrf } from '../../tokens/verify/credentials.ts';
import { clientAddress } from './client-address.ts';

export type HttpEvent = APIGatewayProxyEventV2;

export function requireBodyWithinLimit({ body = '', isBase64Encoded }: HttpEvent): void {
  if (Buffer.byteLength(body, isBase64Encoded ? 'base64' : 'utf8') > MAX_BODY_BYTES) {
    throw new Refusal('request_too_large', `The request body must be at most ${MAX_BODY_BYTES} bytes.`);
  }
}

/** `Content-Encoding` is blamed only for a body that can't be read: some clients put a charset in it. */
function unreadable({ headers }: HttpEvent, description: string): Refusal {
  const isCompressed = /\b(gzip|deflate|br|zstd|compress)\b/i.test(headers['content-encoding'] ?? '');
  const advice = 'The request body must not be compressed. Send it with no Content-Encoding.';
  return new Refusal('invalid_request', isCompressed ? advice : description);
}

/** Trimming also drops a byte-order mark. */
function bodyText(event: HttpEvent): string {
  const { body = '', isBase64Encoded } = event;
  try {
    const text = isBase64Encoded
      ? new TextDecoder('utf-8', { fatal: true }).decode(Buffer.from(body, 'base64'))
      : body;
    return text.trim();
  } catch {
    throw unreadable(event, 'The request body must be UTF-8.');
  }
}

/** Any `Content-Type` will do, since `curl -d` and `fetch` mislabel JSON. */
export function jsonBody(event: HttpEvent): Record<string, unknown> {
  const text = bodyText(event);
  let value: unknown;
  try {
    value = text === '' ? {} : JSON.parse(text);
  } catch {
    // The parser's message quotes the body, password and all.
    throw unreadable(event, 'The request body is not valid JSON.');
  }
  if (!isJsonObject(value)) throw new Refusal('invalid_request', 'The request body must be a JSON object.');
  return value;
}

/** The fields of a body that really is a form, and not JSON under a form's label. */
export function formBody(event: HttpEvent): URLSearchParams | undefined {
  if (!/^application\/x-www-form-urlencoded\b/i.test(event.headers['content-type'] ?? '')) return undefined;
  const text = bodyText(event);
  return text === '' || text.startsWith('{') ? undefined : new URLSearchParams(text);
}

export const jarOf = (event: HttpEvent): string => event.cookies?.join(';') ?? '';

export const cookiesNamed = (event: HttpEvent, name: string): string[] => cookieValues(jarOf(event), name);

export const mayUseCookies = (event: HttpEvent): boolean =>
  passesCsrf((name) => event.headers[name], settings().allowedOrigins);

/** Call this before anything that sets, clears or spends cookies. */
export function requireTrustedOrigin(event: HttpEvent): void {
  if (mayUseCookies(event)) return;
  audit('cross_site_refused', { ip: clientAddress(event) });
  throw new Refusal('cross_site_request', CSRF_ADVICE);
}

/** The CORS-safelisted types (Fetch standard, 2.2.2), and none at all. Browsers differ on what may follow one. */
const NEEDS_NO_PREFLIGHT = /^\s*($|text\/plain|multipart\/form-data|application\/x-www-form-urlencoded)/i;

/** Whether a web page could have made its visitor's browser send this without asking the service first. */
export function couldSkipPreflight({ headers }: HttpEvent): boolean {
  const { origin = 'null', 'sec-fetch-site': site, 'content-type': type = '' } = headers;
  // Any page can hide its origin as `null`, but can't take the scheme of an extension or an app.
  const mayBePage = origin === 'null' ? site !== 'none' : /^https?:/i.test(origin);
  return mayBePage && NEEDS_NO_PREFLIGHT.test(type);
}
