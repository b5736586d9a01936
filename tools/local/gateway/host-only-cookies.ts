import type { Reply } from '../loopback.ts';

const FOREIGN_DOMAIN = /;\s*Domain=(?!(?:[^;]*\.)?localhost\s*(?:;|$))[^;]*/gi;

/**
 * A browser on localhost drops a cookie for the deployed `cookieDomain`. Without the domain it keeps the cookie,
 * and sends it to every port, much as it would to every subdomain.
 */
export const hostOnly = (cookie: string): string => cookie.replace(FOREIGN_DOMAIN, '');

export function withHostOnlyCookies(reply: Reply): Reply {
  const cookies = reply.headers['set-cookie'];
  if (cookies === undefined) return reply;
  return { ...reply, headers: { ...reply.headers, 'set-cookie': [cookies].flat().map(hostOnly) } };
}
