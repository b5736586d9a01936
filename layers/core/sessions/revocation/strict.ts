import { TABLE } from '../../contract/table-schema.ts';
import { sessionAddress, sessionKey } from '../../platform/table/item-keys.ts';
import { getItem } from '../../platform/table/table.ts';
import { together } from '../../platform/together.ts';
import type { VerifiedToken } from '../../tokens/verify/token-verifier.ts';
import { lastMassEnding } from '../mass-ending.ts';

/** One consistent read: is the session still live, and are the token's claims still its latest? */
export async function isCurrentInTable({ session, claimsVersion }: VerifiedToken): Promise<boolean> {
  const key = sessionKey(sessionAddress(session.userId, session.sessionId));
  const [item, endedAt] = await together([
    getItem<{ liveSince?: number; cv: number }>(key, { only: TABLE.strictAttributes }),
    lastMassEnding(),
  ]);
  return item?.liveSince !== undefined && item.liveSince > endedAt && item.cv <= claimsVersion;
}
