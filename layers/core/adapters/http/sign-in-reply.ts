import { KNOWN_FOR_MS } from '../../accounts/guessing/counter.ts';
import { COOKIES } from '../../contract/cookie-names.ts';
import type { SignedIn } from '../../sign-in/password/known-device.ts';
import { setCookie } from './cookies.ts';
import { deliverGrant } from './deliver-grant.ts';
import { json, type Reply } from './reply.ts';

/** The reply to a login or a signup. The device token travels as the refresh token does. */
export function signInReply(statusCode: number, { grant, deviceToken }: SignedIn): Reply {
  const { cookies, ...body } = deliverGrant(grant);
  if (grant.session.transport === 'bearer') {
    return { ...json(statusCode, { ...body, device_token: deviceToken }), cookies };
  }
  const deviceCookies = deviceToken ? [setCookie(COOKIES.device, deviceToken, KNOWN_FOR_MS / 1000)] : [];
  return { ...json(statusCode, body), cookies: [...cookies, ...deviceCookies] };
}
