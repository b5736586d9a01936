import { getAccount, requireAccountIfBuiltIn } from '../../accounts/account-store.ts';
import { changedMeanwhile } from '../../accounts/writer/change-account.ts';
import type { Grant } from '../../sessions/grant.ts';
import type { AuthenticatedUser, SessionRequest } from '../signing-in.ts';
import { startSession } from '../start-session.ts';

/** Signs in a user whom the team's backend has authenticated. Its right to call the admin function is the proof. */
export async function signInForBackend(
  user: Pick<AuthenticatedUser, 'userId' | 'claims' | 'pinnedClaims' | 'skipSecondFactor'>,
  request: SessionRequest,
): Promise<Grant> {
  const account = await getAccount(user.userId);
  requireAccountIfBuiltIn(user.userId, account);
  return startSession({ ...user, account, method: 'backend' }, request).catch((error) => {
    // The backend has no earlier step to start again from, so it is told to repeat the call.
    throw error.code === 'sign_in_expired' ? changedMeanwhile() : error;
  });
}
