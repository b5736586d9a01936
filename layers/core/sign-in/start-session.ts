import * as v from 'valibot';
import { getAccount } from '../accounts/account-store.ts';
import { wasChangedSince } from '../accounts/change-notice.ts';
import { isKeptByBaton, noAccount } from '../accounts/methods/rules.ts';
import { profileCopyOf } from '../accounts/session-profile.ts';
import { catchUp, finishPendingSweep, lacksRoom } from '../accounts/sweep.ts';
import { changeAsRead } from '../accounts/writer/change-account.ts';
import { Refusal, Unavailable } from '../contract/errors.ts';
import { cutToBytes, parseInput } from '../contract/input.ts';
import type { Claims } from '../contract/session.ts';
import { actOf, noteActing } from '../platform/audit/acting.ts';
import { audit } from '../platform/audit/audit.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { hashedId } from '../platform/hash.ts';
import { settings } from '../platform/settings.ts';
import { hashUserId, type SessionAddress } from '../platform/table/item-keys.ts';
import { together } from '../platform/together.ts';
import { endSession, endSessions } from '../sessions/end-sessions.ts';
import { type Grant, issueGrant } from '../sessions/grant.ts';
import { readMassEnding } from '../sessions/mass-ending.ts';
import type { Device, LiveSession } from '../sessions/session.ts';
import { sessionsToEvict } from '../sessions/session-cap.ts';
import { createSession, listUnendedSessions } from '../sessions/session-store.ts';
import { tokenClaimsSchema } from '../tokens/claims.ts';
import { currentSigningKey } from '../tokens/keys/key-ring.ts';
import { firstRefreshToken, hashSecret, type RefreshToken } from '../tokens/refresh-token.ts';
import { claimsOf, claimsWithOwn } from '../tokens/session-claims.ts';
import { consultHook } from './hook.ts';
import { pendingLogins, requireSecondFactor } from './second-factor.ts';
import { type AuthenticatedUser, amrFor, keptPartOf, type SessionRequest } from './signing-in.ts';
import { signInExpired } from './tickets.ts';

const MAX_DEVICE_NAME_BYTES = 64;
const MAX_USER_AGENT_BYTES = 160;

/** Keeps a session item within one write unit. */
const storedDevice = ({ deviceName, userAgent, ip }: Device): Device => ({
  deviceName: cutToBytes(deviceName, MAX_DEVICE_NAME_BYTES),
  userAgent: cutToBytes(userAgent, MAX_USER_AGENT_BYTES),
  ip,
});

const mergedClaimsSchema = v.object({ claims: tokenClaimsSchema });

/** Gives the claims that a session has of its own, if its user may have one. */
async function clearedClaims(user: AuthenticatedUser, request: SessionRequest): Promise<Claims> {
  const { userId, account } = user;
  const { device, context } = request;
  if (account?.disabled) throw new Refusal('user_disabled', 'This account is disabled.');
  if (account?.mustVerifyEmail && settings().email?.required) {
    throw new Refusal('user_disabled', 'The user has not verified their address yet.', {
      reason: 'email_unverified',
    });
  }
  const bypassesDirectory = user.method !== 'password' && user.method !== 'backend';
  if (bypassesDirectory && !isKeptByBaton(account)) throw noAccount();
  await requireSecondFactor(user, device.ip, (half) =>
    pendingLogins.issue({ ...half, request: keptPartOf(request) }, userId),
  );
  if (user.isApproved) return user.claims ?? {};
  const claims = { ...JSON.parse(account?.claims ?? '{}'), ...user.claims };
  const added = await consultHook({ event: 'login', proof: user, userId, account, claims, device, context });
  return { ...user.claims, ...added };
}

function newSession(
  user: AuthenticatedUser,
  ownClaims: Claims,
  request: SessionRequest,
  token: RefreshToken,
): LiveSession {
  const { idleSeconds, absoluteSeconds, signIn } = settings();
  const { account, pinnedClaims } = user;
  const claims = {
    ...claimsWithOwn(account, ownClaims),
    pinnedClaims: pinnedClaims && JSON.stringify(pinnedClaims),
  };
  parseInput(mergedClaimsSchema, { claims: claimsOf(claims) });
  const now = Date.now();
  return {
    userHash: token.userHash,
    sessionId: token.sessionId,
    userId: user.userId,
    transport: request.transport,
    secretHash: hashSecret(token),
    ...claims,
    ...profileCopyOf(account),
    epoch: account?.epoch ?? 0,
    liveSince: now,
    idleExpiresAt: now + idleSeconds * 1000,
    absoluteExpiresAt: now + Math.min(request.expiresIn ?? absoluteSeconds, absoluteSeconds) * 1000,
    remember: request.remember === false ? false : undefined,
    ...(signIn && { amr: amrFor(user).join(' '), authTime: user.authTime, via: user.via ?? '' }),
    ...storedDevice(request.device),
  };
}

/**
 * A login writes its session and then rereads the account; a change writes the account and then sweeps the
 * sessions. So one of them always sees the other.
 */
async function catchUpWithAccount(session: LiveSession, user: AuthenticatedUser): Promise<LiveSession> {
  const { userId, askedAt, begunAt = session.liveSince } = user;
  const [account, massEnding, isAnswerStale] = await together([
    getAccount(userId),
    readMassEnding(),
    askedAt !== undefined && wasChangedSince(userId, askedAt),
  ]);
  if (isAnswerStale) {
    throw new Unavailable("The user was changed while the authenticator's answer was on its way.");
  }
  if (account ? account.disabled || account.epoch !== session.epoch : user.account) {
    throw new Refusal('user_disabled', 'The user was banned, deleted or given a new password just now.');
  }
  if (account?.cutoff !== user.account?.cutoff || account?.ev !== user.account?.ev || begunAt <= massEnding) {
    throw signInExpired('The account changed, or its sessions were ended, just now. Sign in again.');
  }
  if (!account) return session;
  if (lacksRoom(session, account)) {
    throw new Refusal(
      'invalid_request',
      "The user's claims changed just now, and leave the session's own claims or pinnedClaims no room.",
    );
  }
  return catchUp(session, account);
}

async function makeRoomFor(
  session: LiveSession,
  unended: readonly LiveSession[],
  replaces: readonly SessionAddress[],
): Promise<void> {
  const isTwin = ({ proofId, sessionId }: LiveSession): boolean =>
    proofId !== undefined && proofId === session.proofId && sessionId !== session.sessionId;
  const staying = unended.filter(
    (other) => !isTwin(other) && !replaces.some(({ sessionId }) => sessionId === other.sessionId),
  );
  await together([
    endSessions(sessionsToEvict(staying, session, settings().maxSessionsPerUser, Date.now()), 'session_cap'),
    ...replaces.map((replaced) => endSession(replaced, 'replaced', true)),
  ]);
}

interface LastSteps {
  /** Shares the last round trip. */
  readonly onceAdmitted?: () => Promise<void>;
  /** Uses the proof up, when nothing else can fail. If it fails itself, the session is not handed out. */
  readonly commit?: () => Promise<unknown>;
  /** What `commit` uses up. Of the sessions that it begins, only one is handed out. */
  readonly proof?: string;
}

/**
 * The step in which every way to sign in ends, once it knows who the user is. Refuses with `user_disabled`,
 * `mfa_required`, `sign_in_refused` or `sign_in_expired`. It takes three round trips to the table.
 */
export async function startSession(
  proved: AuthenticatedUser,
  request: SessionRequest,
  { onceAdmitted, commit, proof }: LastSteps = {},
): Promise<Grant> {
  const user = { ...proved, begunAt: proved.begunAt ?? Date.now() };
  const { userId, account, method, provider } = user;
  if (account) await finishPendingSweep(account);
  noteActing({ act: actOf({ pinnedClaims: JSON.stringify(user.pinnedClaims) }) });
  const ownClaims = await clearedClaims(user, request);
  // `email.required` has been turned off. From now on the account may hold something, so no signup replaces it.
  // Or its user has begun to delete it, which must not finish behind this session's back.
  if (account?.isWaiting || account?.deletedBy) {
    const set = { isWaiting: undefined, deletedBy: undefined };
    await changeAsRead(account, () => ({ set }), signInExpired);
  }

  const key = await currentSigningKey();
  const token = firstRefreshToken(hashUserId(userId));
  const proofId = proof && hashedId('proof', proof).slice(0, 8);
  const written = { ...newSession(user, ownClaims, request, token), proofId };
  try {
    await createSession(written);
    const [session, unended] = await together([
      catchUpWithAccount(written, user),
      listUnendedSessions(written.userHash),
    ]);
    const grant = await issueGrant(session, key, token);
    // Before any other session ends, since this one may yet lose to a copy of its request.
    await commit?.();
    const makingRoom = makeRoomFor(session, unended, request.replaces ?? []);
    await together([
      commit ? bestEffort('make room for a session', makingRoom) : makingRoom,
      onceAdmitted?.(),
    ]);
    const { sessionId, transport, ip } = session;
    audit('login', { userId, sessionId, transport, ip, method, provider });
    return grant;
  } catch (error) {
    // Nobody holds its tokens, but it would show as a device and count toward the cap.
    await bestEffort('end a session whose login failed', endSession(written, 'abandoned'));
    throw error;
  }
}
