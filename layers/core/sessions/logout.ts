import { Refusal } from '../contract/errors.ts';
import type { SessionAddress } from '../platform/table/item-keys.ts';
import { inBatches } from '../platform/together.ts';
import { endSession } from './end-sessions.ts';
import { ifInForce } from './mass-ending.ts';
import { carriesBy, type LiveSession } from './session.ts';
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

async function firstCurrent(proofs: readonly SessionProof[]): Promise<LiveSession | undefined> {
  for (const proof of proofs) {
    const session = await ifInForce(await getSession(proof));
    if (!session) continue;
    const isCurrent =
      proof.kind === 'access'
        ? !proof.isExpired
        : carriesBy(session, proof.viaCookie) && session.secretHash === proof.secretHash;
    if (isCurrent) return session;
  }
  return undefined;
}

/** Reaching the user's other devices takes a token that still works. */
export async function requireCurrentSession({ refresh, access }: LogoutProofs): Promise<LiveSession> {
  const session = (await firstCurrent(refresh)) ?? (await firstCurrent(await access()));
  if (session) return session;
  throw new Refusal(
    'invalid_token',
    'Logging out everywhere needs the current refresh token, or an unexpired access token of a live session.',
  );
}
