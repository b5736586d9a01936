import * as v from 'valibot';
import { isDeviceToken } from '../../accounts/guessing/device-token.ts';
import { COOKIES } from '../../contract/cookie-names.ts';
import { transportSchema } from '../../contract/fields.ts';
import { flag, optional, parseInput, text } from '../../contract/input.ts';
import type { Transport } from '../../contract/settings.ts';
import { requireAllowedTransport } from '../../sessions/transport.ts';
import type { DeviceProof } from '../../sign-in/password/credentials.ts';
import type { SessionRequest } from '../../sign-in/signing-in.ts';
import { decodeRefreshTokens } from '../../tokens/refresh-token.ts';
import { clientAddress } from './client-address.ts';
import { couldSkipPreflight } from './preflight.ts';
import { cookiesNamed, type HttpEvent, jsonBody, requireTrustedOrigin } from './request.ts';

type Body = Record<string, unknown>;

const sessionFields = v.object({ transport: transportSchema, device_name: optional(text), remember: flag });

/** The body of a request that counts against its sender's address. */
export function signInBody(event: HttpEvent): Body {
  // Otherwise any site could use up its visitors' allowances, from their own addresses.
  if (couldSkipPreflight(event)) requireTrustedOrigin(event);
  return jsonBody(event);
}

export function readDevice(event: HttpEvent, body: Body, transport: Transport): DeviceProof {
  // The reply repeats the token, so it must not cross between a cookie and a body that script can read.
  if (transport === 'bearer')
    return { deviceToken: [body.device_token].find(isDeviceToken), refreshTokens: [] };
  // Otherwise another site could sign a visitor in to an account of its choosing.
  requireTrustedOrigin(event);
  return {
    deviceToken: cookiesNamed(event, COOKIES.device).find(isDeviceToken),
    refreshTokens: decodeRefreshTokens(cookiesNamed(event, COOKIES.refresh)),
  };
}

/** What every way to log in says of the session that it wants. */
export function readSessionRequest(event: HttpEvent, body: Body): [SessionRequest, DeviceProof] {
  const { transport = 'cookie', device_name, remember } = parseInput(sessionFields, body);
  const proof = readDevice(event, body, requireAllowedTransport(transport));
  const device = {
    deviceName: device_name,
    userAgent: event.headers['user-agent'],
    ip: clientAddress(event),
  };
  return [{ transport, device, remember, context: body.context, replaces: proof.refreshTokens }, proof];
}
