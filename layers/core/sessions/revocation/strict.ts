import { TABLE } from '../../contract/table-schema.ts';
import { sessionAddress, sessionKey } from '../../platform/table/item-keys.ts';
import { getItem } from '../../platform/table/table.ts';
import type { VerifiedToken } from '../../tokens/verify/token-verifier.ts';
import { lastMassEnding } from '../mass-ending.ts';

/** One consistent read: is the session still live, and are the token's claims still its latest? */
export async function isCurrentInTable({ session, claimsVersion }: VerifiedToken): Promise<boolean> {
  const key = sessionKey(sessionAddress(session.userId, session.sessionId));
  const item = await getItem<{ liveSince?: number; cv: number }>(key, { only: TABLE.strictAttributes });
  return (
    item?.liveSince !== undefined && item.cv <= claimsVersion && item.liveSince > (await lastMassEnding())
  );
}
