import { requireLiveSession, sessionWithAccount } from '../../accounts/session-account.ts';
import type { Session } from '../../contract/session.ts';
import type { LiveSession } from '../../sessions/session.ts';
import type { Caller } from '../../sign-in/signing-in.ts';
import { sessionFrom } from '../../tokens/verify/session-context.ts';
import { clientAddress } from './client-address.ts';
import { type HttpEvent, jsonBody } from './request.ts';

export function callerOf(event: HttpEvent): Promise<LiveSession> {
  const { userId, sessionId } = sessionFrom(event);
  return requireLiveSession(userId, sessionId);
}

/** `token` is what the request's access token says, by default according to the route's authorizer. */
export async function callerWithAccount(
  event: HttpEvent,
  token: Session = sessionFrom(event),
): Promise<Caller> {
  const stored = await sessionWithAccount(token.userId, token.sessionId);
  return { ...stored, tokenClaims: token.claims, ip: clientAddress(event) };
}

/** A caller who signs in again, with what the `signInHook` is shown of the request. */
export async function renewingCaller(event: HttpEvent, token?: Session): Promise<Caller> {
  const caller = await callerWithAccount(event, token);
  return { ...caller, userAgent: event.headers['user-agent'], context: jsonBody(event).context };
}
