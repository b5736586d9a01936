import * as v from 'valibot';
import { isDeviceToken } from '../../accounts/guessing/device-token.ts';
import { passwordSchema } from '../../accounts/password-rules.ts';
import { newUsernameSchema, usernameSchema } from '../../accounts/username.ts';
import { COOKIES } from '../../contract/cookie-names.ts';
import { flag, optional, parseInput, text } from '../../platform/input.ts';
import { requireAllowedTransport, transportSchema } from '../../sessions/transport.ts';
import type { Credentials, DeviceProof } from '../../sign-in/password/credentials.ts';
import type { SessionRequest } from '../../sign-in/start-session.ts';
import { decodeRefreshTokens } from '../../tokens/refresh-token.ts';
import { clientAddress } from './client-address.ts';
import { couldSkipPreflight } from './preflight.ts';
import { cookiesNamed, type HttpEvent, jsonBody, requireTrustedOrigin } from './request.ts';

type SignInRequest = [Credentials, SessionRequest, DeviceProof];

const loginBody = v.object({
  username: usernameSchema,
  // Some directories take an empty password for an anonymous bind, and say yes.
  password: v.pipe(passwordSchema, v.nonEmpty('must not be empty')),
  transport: transportSchema,
  device_name: optional(text),
  remember: flag,
});

const signupBody = v.object({ ...loginBody.entries, username: newUsernameSchema });

function readRequest(event: HttpEvent, schema: typeof loginBody | typeof signupBody): SignInRequest {
  // Otherwise any site could use up its visitors' guesses, from their own addresses.
  if (couldSkipPreflight(event)) requireTrustedOrigin(event);
  const body = jsonBody(event);
  const { username, password, transport = 'cookie', device_name, remember } = parseInput(schema, body);
  requireAllowedTransport(transport);
  const setsCookies = transport !== 'bearer';
  // Otherwise another site could sign a visitor in to an account of its choosing.
  if (setsCookies) requireTrustedOrigin(event);

  const ip = clientAddress(event);
  const refreshTokens = setsCookies ? decodeRefreshTokens(cookiesNamed(event, COOKIES.refresh)) : [];
  // The reply repeats the token, so it must not cross between a cookie and a body that script can read.
  const deviceTokens: unknown[] = setsCookies ? cookiesNamed(event, COOKIES.device) : [body.device_token];
  return [
    { username, typedUsername: String(body.username), password, ip },
    {
      transport,
      device: { deviceName: device_name, userAgent: event.headers['user-agent'], ip },
      remember,
      context: body.context,
      replaces: refreshTokens,
    },
    { deviceToken: deviceTokens.find(isDeviceToken), refreshTokens },
  ];
}

export const readLoginRequest = (event: HttpEvent): SignInRequest => readRequest(event, loginBody);

export const readSignupRequest = (event: HttpEvent): SignInRequest => readRequest(event, signupBody);
