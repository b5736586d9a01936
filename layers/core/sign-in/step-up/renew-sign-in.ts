import { sessionEnded } from '../../accounts/session-account.ts';
import { audit } from '../../platform/audit/audit.ts';
import { noteSignIn } from '../../sessions/session-store.ts';
import { claimsOf } from '../../tokens/session-claims.ts';
import { consultHook } from '../hook.ts';
import { pendingRenewals, requireSecondFactor } from '../second-factor.ts';
import type { Caller } from '../signing-in.ts';
import { amrFor, type Proof } from '../signing-in.ts';

/**
 * What `startSession` is to a login: every way to reauthenticate ends here. The next refresh shows the result.
 * `commit` uses the proof up, once nothing else can refuse.
 */
export async function renewSignIn(
  caller: Caller,
  proof: Proof,
  commit?: () => Promise<unknown>,
): Promise<void> {
  const { session, account, ip, userAgent, context } = caller;
  const { userId, sessionId } = session;
  await requireSecondFactor({ ...proof, userId, account }, ip, (half) =>
    pendingRenewals.issue({ ...half, sessionId, context }, userId),
  );
  // As a login, so that a hook which knows only logins and signups applies its rules for logins.
  const attempt = { proof, userId, account, claims: claimsOf(session), device: { ip, userAgent }, context };
  await consultHook({ event: 'login', reauthentication: true, ...attempt });
  await commit?.();
  if (!(await noteSignIn(session, amrFor(proof), proof.authTime ?? Date.now()))) throw sessionEnded();
  audit('reauthenticated', { userId, sessionId, ip, method: proof.method, provider: proof.provider });
}
