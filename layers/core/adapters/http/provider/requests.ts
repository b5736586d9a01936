import * as v from 'valibot';
import { Refusal } from '../../../contract/errors.ts';
import { optional, parseInput, text } from '../../../contract/input.ts';
import { requireAllowedTransport } from '../../../sessions/transport.ts';
import type { FlowRequest } from '../../../sign-in/provider/flow.ts';
import type { HandOver } from '../../../sign-in/provider/hand-over.ts';
import { clientAddress } from '../client-address.ts';
import { type HttpEvent, jsonBody } from '../request.ts';
import { checkedReturnAddress, isAppAddress } from './return-to.ts';

const yesOrNo = optional(
  v.pipe(
    v.picklist(['true', 'false'], 'must be true or false'),
    v.transform((word) => word === 'true'),
  ),
);

const startQuery = v.object({
  return_to: optional(text),
  code_challenge: optional(
    v.pipe(text, v.regex(/^[\w-]{43}$/, 'must be a SHA-256 in base64url, with no padding')),
  ),
  code_challenge_method: optional(v.literal('S256', 'must be S256')),
  fresh: yesOrNo,
  remember: yesOrNo,
  context: optional(v.pipe(text, v.parseJson(undefined, 'must be JSON'))),
});

const handOverBody = v.object({
  code: text,
  code_verifier: v.pipe(text, v.regex(/^[\w.~-]{43,128}$/, 'must be 43 to 128 characters, as RFC 7636 says')),
});

/**
 * Whether the person may not have asked for this, so that the provider must not pass them through unasked. Any app
 * can claim a scheme (RFC 8252, 8.6), any site can redirect here, and anyone can mail a challenge of their own.
 */
function mayBeUnasked({ headers }: HttpEvent, { returnTo, codeChallenge }: FlowRequest): boolean {
  if (isAppAddress(returnTo)) return true;
  const { 'sec-fetch-site': site, referer = '' } = headers;
  const isFromOwnPage =
    site === 'same-origin' || site === 'same-site' || URL.parse(referer)?.origin === new URL(returnTo).origin;
  return !isFromOwnPage && (codeChallenge !== undefined || site === 'cross-site');
}

export function readFlowRequest(event: HttpEvent): [FlowRequest, isFresh: boolean] {
  const query = parseInput(startQuery, Object.fromEntries(new URLSearchParams(event.rawQueryString)));
  const { code_challenge: codeChallenge, fresh = false, remember, context } = query;
  const returnTo = checkedReturnAddress(query.return_to || '/');
  if (codeChallenge === undefined) {
    if (isAppAddress(returnTo))
      throw new Refusal('invalid_request', "code_challenge is required with an app's own scheme.");
    requireAllowedTransport('cookie');
  }
  const request = { returnTo, codeChallenge, remember, context };
  return [request, fresh || mayBeUnasked(event, request)];
}

export function readHandOver(event: HttpEvent, body = jsonBody(event)): HandOver {
  const { code, code_verifier } = parseInput(handOverBody, body);
  return { code, codeVerifier: code_verifier, ip: clientAddress(event) };
}
