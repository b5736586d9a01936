import { COOKIES } from '../../../layers/core/contract/cookie-names.ts';

function cookieOf(cookies = [], name) {
  const pair = cookies.find((cookie) => cookie.startsWith(`${name}=`))?.split(';')[0];
  return pair?.slice(name.length + 1) || undefined;
}

/** A reply's tokens, wherever its transport put them. */
export const readGrant = ({ status, body, cookies }) => ({
  status,
  reason: body?.reason,
  refreshToken: body?.refresh_token ?? cookieOf(cookies, COOKIES.refresh),
  accessToken: body?.access_token ?? cookieOf(cookies, COOKIES.access),
});

/** A request that carries a refresh token the way this transport does. */
export const carrying = (transport, token, body = {}) =>
  transport === 'bearer'
    ? { body: { ...body, refresh_token: token } }
    : { body, cookies: token && [`${COOKIES.refresh}=${token}`] };

/** An admin result in the shape of an HTTP reply. */
export function asReply(result) {
  const refusal = result.error === 'temporarily_unavailable' ? 503 : 401;
  return { status: result.error ? refusal : 200, body: result, cookies: result.cookies };
}
