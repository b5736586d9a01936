import { Refusal } from '../../contract/errors.ts';
import { sessionAddress } from '../../platform/table/item-keys.ts';
import { ifInForce } from '../../sessions/mass-ending.ts';
import type { LiveSession } from '../../sessions/session.ts';
import { getSession } from '../../sessions/session-store.ts';
import { sessionFrom } from '../../tokens/verify/session-context.ts';
import type { HttpEvent } from './request.ts';

/** The authorizer has checked the token, but a token can outlast the end of its session. */
export async function callerOf(event: HttpEvent): Promise<LiveSession> {
  const { userId, sessionId } = sessionFrom(event);
  const session = await ifInForce(await getSession(sessionAddress(userId, sessionId)));
  if (session) return session;
  throw new Refusal('invalid_token', 'The session has ended. Log in again.');
}
