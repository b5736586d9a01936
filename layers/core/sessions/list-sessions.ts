import type { SessionSummary } from '../contract/admin.ts';
import { hashUserId } from '../platform/table/item-keys.ts';
import { together } from '../platform/together.ts';
import { lastMassEnding } from './mass-ending.ts';
import { expiryOf, isUsable, type LiveSession, lastUseOf } from './session.ts';
import { listUnendedSessions } from './session-store.ts';

const summarise = (session: LiveSession): SessionSummary => ({
  sessionId: session.sessionId,
  transport: session.transport,
  createdAt: new Date(session.liveSince).toISOString(),
  lastRefreshedAt: new Date(lastUseOf(session)).toISOString(),
  expiresAt: new Date(expiryOf(session)).toISOString(),
  deviceName: session.deviceName ?? null,
  userAgent: session.userAgent ?? null,
  ip: session.ip ?? null,
});

/** A user's usable sessions, newest first. */
export async function listSessions(userId: string): Promise<SessionSummary[]> {
  const [sessions, endedAt] = await together([listUnendedSessions(hashUserId(userId)), lastMassEnding()]);
  const now = Date.now();
  return sessions
    .filter((session) => isUsable(session, now) && session.liveSince > endedAt)
    .map(summarise)
    .reverse();
}
