// The admin actions on claims: all of a user's, some of them, or those of one session.
import type { SessionSummary } from '../contract/admin.ts';
import { Refusal } from '../contract/errors.ts';
import type { Claims } from '../contract/session.ts';
import { audit } from '../platform/audit/audit.ts';
import { sessionAddress } from '../platform/table/item-keys.ts';
import { sessionsInForce, summarise } from '../sessions/list-sessions.ts';
import { requireSession } from '../sessions/session-data.ts';
import { writeSessionClaims } from '../sessions/session-store.ts';
import {
  claimsOf,
  claimsWithOwn,
  fitsToken,
  MAX_CLAIMS_BYTES,
  ownClaimsOf,
} from '../tokens/session-claims.ts';
import type { Account } from './account.ts';
import { getAccount, requireAccountIfBuiltIn } from './account-store.ts';
import { caughtUp } from './claim-edits.ts';
import { changeAsAdmin } from './manage-account.ts';
import { changeAccount, changedMeanwhile } from './writer/change-account.ts';

/** Each lost round is another change of this user's claims that got to the session first. */
const MAX_ROUNDS = 8;

function requireRoom(claims: Claims, whose: string): void {
  if (fitsToken(claims)) return;
  throw new Refusal(
    'invalid_request',
    `${whose} would be over ${MAX_CLAIMS_BYTES} bytes of JSON, so nothing was changed. Keep anything larger in session data.`,
  );
}

export const setClaims = (userId: string, claims: Claims): Promise<Account> =>
  changeAsAdmin(userId, () => ({ set: { claims: JSON.stringify(claims) }, event: 'claims_changed' }));

export async function updateClaims(userId: string, set: Claims, remove: readonly string[]): Promise<Account> {
  const both = remove.find((name) => Object.hasOwn(set, name));
  if (both !== undefined) {
    throw new Refusal('invalid_request', `The claim ${JSON.stringify(both)} is in both set and remove.`);
  }
  const edited = (claims: Claims): Claims => ({
    ...Object.fromEntries(Object.entries(claims).filter(([name]) => !remove.includes(name))),
    ...set,
  });
  const sessions = await sessionsInForce(userId);
  return changeAsAdmin(userId, (account) => {
    const claims = edited(JSON.parse(account?.claims ?? '{}'));
    requireRoom(claims, "The user's claims");
    // The sweep would have to end such a session.
    for (const session of sessions) {
      const current = JSON.parse((account ? caughtUp(session, account) : session).claims);
      const next = { ...session, claims: JSON.stringify(edited(current)) };
      requireRoom(claimsOf(next), `With its own and pinned ones, the claims of session ${session.sessionId}`);
    }
    const touches = [...new Set([...Object.keys(set), ...remove])];
    return { set: { claims: JSON.stringify(claims) }, touches, event: 'claims_changed' };
  });
}

/**
 * The session needs a higher version, by which authorizers know its older tokens. It takes the account's next one,
 * so that no session is ever ahead of its account, and the sweep of any later change finds it.
 */
export async function setSessionClaims(userId: string, sessionId: string, own: Claims): Promise<void> {
  const address = sessionAddress(userId, sessionId);
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    const account = (await changeAccount(userId, await getAccount(userId), async (account) => {
      const session = await requireSession(address);
      requireAccountIfBuiltIn(userId, account);
      const next = { ...session, ...claimsWithOwn(account, own) };
      requireRoom(claimsOf(next), "With the user's and any pinned ones, the session's claims");
      return { touches: [], prevails: true };
    })) as Account;
    if (await writeSessionClaims(address, claimsWithOwn(account, own))) {
      return audit('session_claims_changed', { userId, sessionId });
    }
  }
  throw changedMeanwhile();
}

export async function listSessionsWithClaims(userId: string): Promise<SessionSummary[]> {
  const sessions = await sessionsInForce(userId);
  // Second, so that no session is ahead of it.
  const account = await getAccount(userId);
  return sessions.map((session) => ({
    ...summarise(session),
    claims: ownClaimsOf(session, account),
    pinnedClaims: JSON.parse(session.pinnedClaims ?? '{}'),
  }));
}
