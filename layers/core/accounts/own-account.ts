// What a signed-in user changes with no further proof than their session.
import type { LiveSession } from '../sessions/session.ts';
import type { Account } from './account.ts';
import { isBuiltInId } from './identifiers.ts';
import { sessionEnded, sessionWithAccount } from './session-account.ts';
import type { Change } from './writer/change.ts';
import { changeAccount } from './writer/change-account.ts';

/** A session, and its account as `sessionWithAccount` read it. An outside id may have none. */
export interface SignedInUser {
  readonly session: LiveSession;
  readonly account: Account | undefined;
  readonly ip: string;
}

/** Only an outage in the last step of its own deletion leaves a session like this, and for a minute at most. */
export const hasLostAccount = ({ session, account }: Pick<SignedInUser, 'session' | 'account'>): boolean =>
  !account && isBuiltInId(session.userId);

/** Whatever shuts a session out ends it before it writes the account. So nothing is written past a ban or a reset. */
export async function changeOwnAccount(
  { session, account: read, ip }: SignedInUser,
  decide: (account: Account | undefined) => Change | undefined,
): Promise<Account | undefined> {
  return changeAccount(session.userId, read, async (account) => {
    if (account !== read) await sessionWithAccount(session.userId, session.sessionId);
    if (account?.disabled || hasLostAccount({ session, account })) throw sessionEnded();
    const change = decide(account);
    return change && { ...change, by: { ...session, ip } };
  });
}
