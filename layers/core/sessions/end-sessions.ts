import { actOf } from '../platform/audit/acting.ts';
import { audit } from '../platform/audit/audit.ts';
import type { SessionAddress } from '../platform/table/item-keys.ts';
import { inBatches } from '../platform/together.ts';
import { type EndReason, isUsable, type LiveSession } from './session.ts';
import { buryLiveSession, listUnendedSessions } from './session-store.ts';

/** Says whether there was a session to end. With `viaCookie`, only a session of that transport ends. */
export async function endSession(
  address: SessionAddress & { readonly userId?: string },
  reason: EndReason,
  viaCookie?: boolean,
): Promise<boolean> {
  const buried = await buryLiveSession(address, reason, viaCookie);
  if (buried && reason !== 'expired') {
    const { userId = buried.userId, sessionId } = address;
    audit('session_ended', { userId, sessionId, reason, act: actOf(buried) });
  }
  return buried !== undefined;
}

/** Says how many ended. Expired ones are buried too, but not counted. */
export async function endSessions(sessions: readonly LiveSession[], reason: EndReason): Promise<number> {
  const now = Date.now();
  const ended = await inBatches(sessions, async (session) => {
    const wasUsable = isUsable(session, now);
    return (await endSession(session, wasUsable ? reason : 'expired')) && wasUsable;
  });
  return ended.filter(Boolean).length;
}

export async function endUsersSessions(
  userHash: string,
  reason: EndReason,
  sparedId?: string,
): Promise<number> {
  const sessions = await listUnendedSessions(userHash);
  return endSessions(
    sessions.filter(({ sessionId }) => sessionId !== sparedId),
    reason,
  );
}
