import { parseSetCookie } from 'cookie';
import { COOKIES } from '../../../../layers/core/contract/cookie-names.ts';
import { expectReply, type Reply } from '../api.ts';
import { presenting, refreshed, sendRefresh, tokensIn } from '../tokens.ts';
import { type Promised, startSession, WITH_COOKIES } from '../trial.ts';
import { ensure } from '../verdict.ts';

/** What a browser adds to a request from a site that nobody can have allowed (RFC 2606). */
export const FROM_ANOTHER_SITE = { origin: 'https://baton-check.invalid', 'sec-fetch-site': 'cross-site' };

const BATON_COOKIES: readonly string[] = Object.values(COOKIES);
/** These hold no token, and are there for script to read. */
const LABELS: readonly string[] = [COOKIES.label, COOKIES.sharedLabel];

export const COOKIE_PROMISES: readonly Promised[] = [
  {
    id: 'cookies',
    promise: "Cookies are HttpOnly, Secure and SameSite, and out of script's sight",
    async verify(trial) {
      const held = await startSession(trial, WITH_COOKIES);
      const reply = await sendRefresh(trial.api, held);
      expectReply(reply, '200', 'a good refresh cookie');
      const { access, refresh } = tokensIn(reply, held.transport);
      for (const { name, httpOnly, secure, sameSite, path, domain } of cookiesOf(reply)) {
        const isHiddenEnough = httpOnly || LABELS.includes(name);
        ensure(
          isHiddenEnough && secure && sameSite,
          `The cookie ${name} lacks HttpOnly, Secure or SameSite.`,
        );
        const keepsPrefixRules = !name.startsWith('__Host-') || (path === '/' && domain === undefined);
        ensure(keepsPrefixRules, `Browsers will drop the cookie ${name}: it needs Path=/ and no Domain.`);
      }
      const hidden = held.transport === 'cookie' ? [access, refresh] : [refresh];
      const body = JSON.stringify(reply.body);
      ensure(!hidden.some((token) => body.includes(token)), "A cookie's token is also in the reply's body.");
    },
  },
  {
    id: 'csrf',
    promise: 'Another site can neither refresh nor log out with the cookies',
    async verify(trial) {
      const held = await startSession(trial, WITH_COOKIES);
      for (const path of ['/auth/refresh', '/auth/logout']) {
        const reply = await trial.api.send('POST', path, presenting(held, FROM_ANOTHER_SITE));
        expectReply(reply, '403 cross_site_request', 'another site');
        ensure(cookiesOf(reply).length === 0, `${reply.route} changed cookies for another site.`);
      }
      await refreshed(trial.api, held, { 'sec-fetch-site': 'same-origin' });
    },
  },
  {
    id: 'logout-cookies',
    promise: 'Logout clears the cookies',
    async verify(trial) {
      const held = await startSession(trial, WITH_COOKIES);
      const reply = await trial.api.send('POST', '/auth/logout', presenting(held));
      expectReply(reply, '204', 'a good refresh cookie');
      const cleared = cookiesOf(reply).flatMap(({ name, maxAge }) => (maxAge === 0 ? [name] : []));
      const accessCookie = held.accessHeader.cookie?.split('=', 1) ?? [];
      for (const name of [COOKIES.refresh, ...accessCookie]) {
        ensure(cleared.includes(name), `${reply.route} left the cookie ${name} in place.`);
      }
    },
  },
];

/** A proxy in front may set cookies of its own. */
function cookiesOf(reply: Reply): ReturnType<typeof parseSetCookie>[] {
  const cookies = reply.headers.getSetCookie().map((header) => parseSetCookie(header));
  return cookies.filter(({ name }) => BATON_COOKIES.includes(name));
}
