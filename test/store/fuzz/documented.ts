import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

const manual = readFileSync(new URL('../../../docs/reference/errors.md', import.meta.url), 'utf8');

/** By the manual's table of errors. */
const STATUS_OF = Object.fromEntries(
  [...manual.matchAll(/^\| (\d{3}) \| (`.*?`) \|/gm)].flatMap(([, status, codes]) =>
    codes.match(/\w+/g).map((code) => [code, Number(status)]),
  ),
);

/** An error has the one status that the manual gives it. `service.send` has checked the rest of the reply. */
export function expectDocumented(request, { status, body }) {
  if (status < 400) return;
  // RFC 6749, 5.2 has its own status for a refresh by form.
  const isForm = /urlencoded/.test(request.headers?.['content-type']) && /^\s*[^\s{]/.test(request.body);
  const isOAuth = isForm && body.error === 'invalid_grant';
  expect(status, body.error).toBe(isOAuth ? 400 : STATUS_OF[body.error]);
}
