import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { assertMatchesOpenApi } from '../../support/openapi.ts';

const manual = readFileSync(new URL('../../../docs/reference/errors.md', import.meta.url), 'utf8');

/** By the manual's table of errors. */
const STATUS_OF = Object.fromEntries(
  [...manual.matchAll(/^\| (\d{3}) \| (`.*?`) \|/gm)].flatMap(([, status, codes]) =>
    codes.match(/\w+/g).map((code) => [code, Number(status)]),
  ),
);

/** The reply is one that the OpenAPI file gives this route, and its error has the one status of that error. */
export function expectDocumented(route, request, { status, headers, body, cookies }) {
  const [method, path] = route.split(' ');
  const lines = [...Object.entries(headers), ...cookies.map((line) => ['set-cookie', line])];
  assertMatchesOpenApi({ method, path, status, headers: new Headers(lines), body });
  if (status < 400) return;
  // RFC 6749, 5.2 has its own status for a refresh by form.
  const isForm = /urlencoded/.test(request.headers?.['content-type']) && /^\s*[^\s{]/.test(request.body);
  const isOAuth = isForm && body.error === 'invalid_grant';
  expect(status, body.error).toBe(isOAuth ? 400 : STATUS_OF[body.error]);
}
