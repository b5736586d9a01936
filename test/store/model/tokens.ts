import { COOKIES } from '../../../layers/core/contract/cookie-names.ts';
import { payloadOf } from '../../support/events.ts';

/** Takes `name=value` pairs or `Set-Cookie` lines. Of several with one name, a browser keeps the last. */
export function cookieOf(cookies = [], name) {
  const pair = cookies.findLast((cookie) => cookie.startsWith(`${name}=`))?.split(';')[0];
  return pair?.slice(name.length + 1) || undefined;
}

/** A reply's tokens, wherever its transport put them. */
export const readGrant = ({ status, body, cookies }) => ({
  status,
  reason: body?.reason,
  refreshToken: body?.refresh_token ?? cookieOf(cookies, COOKIES.refresh),
  accessToken: body?.access_token ?? cookieOf(cookies, COOKIES.access),
});

export const refreshTokenIn = ({ body, cookies }) =>
  body?.refresh_token ?? cookieOf(cookies, COOKIES.refresh);

export const accessTokenIn = ({ headers, cookies }) =>
  headers?.authorization?.slice('Bearer '.length) ?? cookieOf(cookies, COOKIES.access);

export const sessionWithId = ({ sessions }, sessionId) => sessions.find(({ id }) => id === sessionId);

export const sessionOfRefreshToken = ({ sessions }, token) =>
  sessions.find(({ tokens }) => tokens.includes(token));

export const sessionOfAccessToken = (world, jwt) => jwt && sessionWithId(world, payloadOf(jwt).sid);

/** An admin result in the shape of an HTTP reply. */
export function asReply(result) {
  const refusal = result.error === 'temporarily_unavailable' ? 503 : 401;
  return { status: result.error ? refusal : 200, body: result, cookies: result.cookies };
}
