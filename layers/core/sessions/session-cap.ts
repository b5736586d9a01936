import { BATCH_SIZE } from '../platform/together.ts';
import { isUsable, type LiveSession, lastUseOf } from './session.ts';

/** An expired session is left alone while a refresh that began just in time could still land. */
const SETTLE_MS = 60_000;

// Ties go by id: logins that race must agree on who goes, or together they would end too many.
const byAge = (a: LiveSession, b: LiveSession): number =>
  a.liveSince - b.liveSince || Number(a.sessionId > b.sessionId) - Number(a.sessionId < b.sessionId);
const byLastUse = (a: LiveSession, b: LiveSession): number => lastUseOf(a) - lastUseOf(b) || byAge(a, b);

/** Which sessions a login must end: the least recently used over the cap, and some that have expired. */
export function sessionsToEvict(
  sessions: readonly LiveSession[],
  newcomer: LiveSession,
  cap: number,
  now: number,
): LiveSession[] {
  const usable = sessions.filter((session) => isUsable(session, now));
  // Logins that race go by age alone, so that two can't evict each other.
  const leastWantedFirst = [
    ...usable.filter((session) => byAge(session, newcomer) < 0).sort(byLastUse),
    ...usable.filter((session) => byAge(session, newcomer) >= 0).sort(byAge),
  ];
  const expired = sessions.filter((session) => !isUsable(session, now - SETTLE_MS));
  const overCap = leastWantedFirst.slice(0, Math.max(0, usable.length - cap));
  // Expired ones are only tidied away, which is not worth another round trip.
  return [...overCap, ...expired.slice(0, Math.max(0, BATCH_SIZE - overCap.length))];
}
