import * as v from 'valibot';
import { type Account, getAccount } from '../accounts/account-store.ts';
import { wasChangedSince } from '../accounts/change-notice.ts';
import { finishPendingSweep } from '../accounts/sweep.ts';
import { Refusal, Unavailable } from '../contract/errors.ts';
import type { Claims } from '../contract/session.ts';
import type { Transport } from '../contract/settings.ts';
import { audit } from '../platform/audit/audit.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { inBatches } from '../platform/in-batches.ts';
import { parseInput } from '../platform/input.ts';
import { settings } from '../platform/settings.ts';
import { hashUserId, type SessionAddress } from '../platform/table/item-keys.ts';
import { storedDevice } from '../sessions/device.ts';
import { endSession, endSessions } from '../sessions/end-sessions.ts';
import { type Grant, issueGrant } from '../sessions/grant.ts';
import type { Device, LiveSession } from '../sessions/session.ts';
import { sessionsToEvict } from '../sessions/session-cap.ts';
import { createSession, listUnendedSessions, raiseSessionClaims } from '../sessions/session-store.ts';
import { claimsSchema } from '../tokens/claims.ts';
import { currentSigningKey } from '../tokens/keys/key-ring.ts';
import { firstRefreshToken, hashSecret, type RefreshToken } from '../tokens/refresh-token.ts';

export interface AuthenticatedUser {
  readonly userId: string;
  /** The account that vouched for the user; undefined for an outside id with nothing stored. */
  readonly account: Account | undefined;
  /** For this session alone, laid over the account's. */
  readonly claims?: Claims;
  /** When the authenticator was asked, if it was one that vouched. */
  readonly askedAt?: number;
}

export interface SessionRequest {
  readonly transport: Transport;
  readonly device: Device;
  /** Sessions whose refresh cookie this login is about to overwrite. */
  readonly replaces?: readonly SessionAddress[];
}

const mergedClaimsSchema = v.object({ claims: claimsSchema });

function newSession(user: AuthenticatedUser, request: SessionRequest, token: RefreshToken): LiveSession {
  const { idleSeconds, absoluteSeconds } = settings();
  const { account } = user;
  const { claims } = parseInput(mergedClaimsSchema, {
    claims: { ...JSON.parse(account?.claims ?? '{}'), ...user.claims },
  });
  const now = Date.now();
  return {
    userHash: token.userHash,
    sessionId: token.sessionId,
    userId: user.userId,
    transport: request.transport,
    secretHash: hashSecret(token),
    claims: JSON.stringify(claims),
    cv: account?.cv ?? 0,
    epoch: account?.epoch ?? 0,
    liveSince: now,
    idleExpiresAt: now + idleSeconds * 1000,
    absoluteExpiresAt: now + absoluteSeconds * 1000,
    ...storedDevice(request.device),
  };
}

/**
 * A login writes its session and then rereads the account; a change writes the account and then sweeps the
 * sessions. So one of them always sees the other.
 */
async function catchUpWithAccount(session: LiveSession, hadAccount: boolean): Promise<LiveSession> {
  const account = await getAccount(session.userId);
  if (account ? account.disabled || account.epoch !== session.epoch : hadAccount) {
    throw new Refusal('user_disabled', 'The user was banned, deleted or given a new password just now.');
  }
  if (!account || account.cv <= session.cv) return session;
  await raiseSessionClaims(session, account.claims, account.cv);
  return { ...session, claims: account.claims, cv: account.cv };
}

async function makeRoomFor(session: LiveSession, replaces: readonly SessionAddress[]): Promise<void> {
  const staying = (await listUnendedSessions(session.userHash)).filter(
    (other) => !replaces.some(({ sessionId }) => sessionId === other.sessionId),
  );
  await endSessions(
    sessionsToEvict(staying, session, settings().maxSessionsPerUser, Date.now()),
    'session_cap',
  );
  await inBatches(replaces, (replaced) => endSession(replaced, 'replaced', true));
}

/** The step in which every way to sign in ends, once it knows who the user is. Refuses with `user_disabled`. */
export async function startSession(user: AuthenticatedUser, request: SessionRequest): Promise<Grant> {
  const { userId, account } = user;
  if (account) await finishPendingSweep(account);
  if (account?.disabled) throw new Refusal('user_disabled', 'The user is banned. Enable them first.');

  const key = await currentSigningKey();
  const token = firstRefreshToken(hashUserId(userId));
  const written = newSession(user, request, token);
  try {
    await createSession(written);
    if (user.askedAt !== undefined && (await wasChangedSince(userId, user.askedAt))) {
      throw new Unavailable("The user was changed while the authenticator's answer was on its way.");
    }
    const session = await catchUpWithAccount(written, account !== undefined);
    const grant = await issueGrant(session, key, token);
    await makeRoomFor(session, request.replaces ?? []);
    audit('login', { userId, sessionId: session.sessionId, transport: session.transport, ip: session.ip });
    return grant;
  } catch (error) {
    // Nobody holds its tokens, but it would show as a device and count toward the cap.
    await bestEffort('end a session whose login failed', endSession(written, 'abandoned'));
    throw error;
  }
}
