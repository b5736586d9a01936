import * as v from 'valibot';
import { usernameSchema } from '../../accounts/identifiers.ts';
import { passwordSchema } from '../../accounts/password-rules.ts';
import { COOKIES } from '../../contract/cookie-names.ts';
import { optional, parseInput, text } from '../../platform/input.ts';
import { requireAllowedTransport, transportSchema } from '../../sessions/transport.ts';
import type { Credentials } from '../../sign-in/password/credentials.ts';
import type { SessionRequest } from '../../sign-in/start-session.ts';
import { decodeRefreshTokens } from '../../tokens/refresh-token.ts';
import { clientAddress } from './client-address.ts';
import { cookiesNamed, type HttpEvent, jsonBody, requireTrustedOrigin } from './request.ts';

const loginBody = v.object({
  username: usernameSchema,
  // Some directories take an empty password for an anonymous bind, and say yes.
  password: v.pipe(passwordSchema, v.nonEmpty('must not be empty')),
  transport: transportSchema,
  device_name: optional(text),
});

/** Reads a login or a signup. */
export function readLoginRequest(event: HttpEvent): [Credentials, SessionRequest] {
  const body = jsonBody(event);
  const { username, password, transport = 'cookie', device_name } = parseInput(loginBody, body);
  requireAllowedTransport(transport);
  const setsCookies = transport !== 'bearer';
  // Otherwise another site could sign a visitor in to an account of its choosing.
  if (setsCookies) requireTrustedOrigin(event);
  const ip = clientAddress(event);
  return [
    { username, typedUsername: String(body.username), password, ip },
    {
      transport,
      device: { deviceName: device_name, userAgent: event.headers['user-agent'], ip },
      replaces: setsCookies ? decodeRefreshTokens(cookiesNamed(event, COOKIES.refresh)) : [],
    },
  ];
}
