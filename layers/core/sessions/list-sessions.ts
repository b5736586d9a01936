import type { SessionSummary } from '../contract/admin.ts';
import { hashUserId } from '../platform/table/item-keys.ts';
import { together } from '../platform/together.ts';
import { lastMassEnding } from './mass-ending.ts';
import { expiryOf, isUsable, type LiveSession, lastUseOf } from './session.ts';
import { listUnendedSessions } from './session-store.ts';

type DeviceSummary = Omit<SessionSummary, 'claims' | 'pinnedClaims'>;

export const summarise = (session: LiveSession): DeviceSummary => ({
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
export async function sessionsInForce(userId: string): Promise<LiveSession[]> {
  const [sessions, endedAt] = await together([listUnendedSessions(hashUserId(userId)), lastMassEnding()]);
  const now = Date.now();
  return sessions.filter((session) => isUsable(session, now) && session.liveSince > endedAt).reverse();
}

export const listSessions = async (userId: string): Promise<DeviceSummary[]> =>
  (await sessionsInForce(userId)).map(summarise);
