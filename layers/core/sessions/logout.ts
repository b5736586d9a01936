import { Refusal } from '../contract/errors.ts';
import { inBatches } from '../platform/in-batches.ts';
import type { SessionAddress } from '../platform/table/item-keys.ts';
import { endSession, endUsersSessions } from './end-sessions.ts';
import { ifInForce } from './mass-ending.ts';
import { carriesBy } from './session.ts';
import { getSession } from './session-store.ts';

/** A token that names a session, however old. */
export type SessionProof = SessionAddress &
  (
    | { readonly kind: 'refresh'; readonly secretHash: string; readonly viaCookie: boolean }
    | { readonly kind: 'access'; readonly isExpired: boolean }
  );

/** An access token costs a fetch of the keys, which can fail. So it is read only if no refresh token will do. */
export interface LogoutProofs {
  readonly refresh: readonly SessionProof[];
  access(): Promise<readonly SessionProof[]>;
}

/** Any token that a session ever had may end it: its holder could do as much by replaying it. */
export async function logOut({ refresh, access }: LogoutProofs): Promise<void> {
  await inBatches(refresh.length > 0 ? refresh : await access(), (proof) =>
    endSession(proof, 'logout', proof.kind === 'refresh' ? proof.viaCookie : undefined),
  );
}

async function isCurrent(proof: SessionProof): Promise<boolean> {
  const session = await ifInForce(await getSession(proof));
  if (!session) return false;
  if (proof.kind === 'access') return !proof.isExpired;
  return carriesBy(session, proof.viaCookie) && session.secretHash === proof.secretHash;
}

async function firstCurrent(proofs: readonly SessionProof[]): Promise<SessionProof | undefined> {
  for (const proof of proofs) if (await isCurrent(proof)) return proof;
  return undefined;
}

/** Reaching the user's other devices takes a token that still works. */
export async function logOutEverywhere({ refresh, access }: LogoutProofs): Promise<void> {
  const proof = (await firstCurrent(refresh)) ?? (await firstCurrent(await access()));
  if (!proof) {
    throw new Refusal(
      'invalid_token',
      'Logging out everywhere needs the current refresh token, or an unexpired access token of a live session.',
    );
  }
  await endUsersSessions(proof.userHash, 'logout', proof.sessionId);
  // Last, so that an interrupted call can be repeated with the same token.
  await endSession(proof, 'logout');
}
