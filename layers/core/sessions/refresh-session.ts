import { Refusal, Unavailable } from '../contract/errors.ts';
import { actOf } from '../platform/audit/acting.ts';
import { audit } from '../platform/audit/audit.ts';
import { bestEffort } from '../platform/audit/log.ts';
import { queueMailIfPossible } from '../platform/mail-queue.ts';
import { settings } from '../platform/settings.ts';
import { currentSigningKey, massEndingInSecret, rereadSigningKey } from '../tokens/keys/key-ring.ts';
import { lacksProfileClaim } from '../tokens/profile-claims.ts';
import {
  decodeRefreshTokens,
  encodeRefreshToken,
  newNonce,
  type RefreshToken,
  successorOf,
} from '../tokens/refresh-token.ts';
import { endSession } from './end-sessions.ts';
import { type Grant, issueGrant } from './grant.ts';
import {
  decideRefresh,
  holdLeftMs,
  type RefreshAttempt,
  type RefreshVerdict,
  type RefusalReason,
  restartsHold,
} from './refresh-rule.ts';
import type { LiveSession } from './session.ts';
import { getSession, noteOnCurrentToken, rotateSession } from './session-store.ts';

export interface RefreshRequest {
  /** One, unless a browser holds several cookies of the same name. */
  readonly presented: readonly string[];
  readonly viaCookie: boolean;
  retryKeysFor(token: string): readonly string[];
  /** Sessions that the user has logged out of, in a browser that could not yet say so. */
  readonly loggedOut: readonly string[];
  readonly ip: string;
  /** The caller's access token was refused, perhaps because its key has been revoked. */
  readonly isAfterRefusal: boolean;
  /** Voids what a user's stolen session may have begun. */
  cutOff(userId: string): Promise<void>;
  /** Reads the account, once, for a session from before `profileClaims` listed a claim. */
  withWholeProfile(session: LiveSession): Promise<LiveSession>;
}

export interface Refreshed extends Grant {
  /** Present in place of `refreshToken`: the cookie that stays, and for how much longer it can't rotate. */
  readonly held?: { readonly token: string; readonly leftMs: number };
  /** For how many seconds a verifier may still refuse the access token, because its key is so new. */
  readonly retryFor?: number;
}

/** What a good refresh token has earned, short of the access token. */
interface Renewal extends Pick<Refreshed, 'session' | 'held'> {
  readonly successor?: RefreshToken;
}

const DESCRIPTIONS: Record<RefusalReason, string> = {
  unknown: 'No refresh token of a known session came with the request. Log in again.',
  expired: 'The session has expired. Log in again.',
  revoked: 'The session was ended. Log in again.',
  token_reuse: 'A spent refresh token was used again, so the session was ended as stolen. Log in again.',
  account_deleted: 'This session has deleted its account.',
};

const invalidGrant = (reason: RefusalReason): Refusal =>
  new Refusal('invalid_grant', DESCRIPTIONS[reason], { reason });

function attemptWith(token: RefreshToken, { viaCookie, retryKeysFor }: RefreshRequest): RefreshAttempt {
  const graceMs = settings().graceSeconds * 1000;
  const retryKeys = retryKeysFor(encodeRefreshToken(token));
  return {
    token,
    viaCookie,
    retryKeys,
    nonce: newNonce(),
    now: Date.now(),
    graceMs,
    massEndingAt: massEndingInSecret(),
  };
}

/** Owner and thief look alike on replay, so both lose access (RFC 9700, 4.14.2). */
async function endAsStolen(session: LiveSession, { ip, cutOff }: RefreshRequest): Promise<void> {
  if (!(await endSession(session, 'token_reuse'))) return;
  const { userId, sessionId, deviceName } = session;
  audit('token_reuse', { userId, sessionId, ip, act: actOf(session) });
  // The session's own change of address dies with it even if this fails.
  await bestEffort('void what a stolen session began', cutOff(userId));
  await queueMailIfPossible({ kind: 'session_stolen', userId, deviceName });
}

function rankOf(verdict: RefreshVerdict): number {
  if (verdict.outcome === 'refuse') return verdict.reason === 'unknown' ? 0 : 1;
  return verdict.outcome === 'theft' ? 2 : verdict.session.liveSince;
}

/**
 * The newest session that would go on is the one meant. A stale cookie beside a good one of its own session is
 * no theft, but a cookie of another session is no cover for a replay.
 */
async function chooseAmong(
  tokens: readonly RefreshToken[],
  request: RefreshRequest,
): Promise<RefreshToken | undefined> {
  const judged = await Promise.all(
    tokens.map(async (token) => ({
      token,
      verdict: decideRefresh(await getSession(token), attemptWith(token, request)),
    })),
  );
  judged.sort((a, b) => rankOf(b.verdict) - rankOf(a.verdict));
  for (const [place, { token, verdict }] of judged.entries()) {
    const isBestOfSession = judged.findIndex((other) => other.token.sessionId === token.sessionId) === place;
    if (isBestOfSession && verdict.outcome === 'theft') await endAsStolen(verdict.session, request);
  }
  return judged[0]?.token;
}

const changedMeanwhile = (): Unavailable => new Unavailable('The session changed during the refresh.');

async function hold(session: LiveSession, attempt: RefreshAttempt): Promise<Renewal> {
  if (session.repeatedAt && !session.isReceived) await noteOnCurrentToken(session, { isReceived: true });
  const held = { token: encodeRefreshToken(attempt.token), leftMs: holdLeftMs(session, attempt) };
  return { session, held };
}

async function restartHold(session: LiveSession, { now }: RefreshAttempt): Promise<void> {
  // Once it has rotated, the token that was to be repeated would overwrite a newer cookie.
  if (!(await noteOnCurrentToken(session, { repeatedAt: now }))) throw changedMeanwhile();
}

async function spend(token: RefreshToken, request: RefreshRequest): Promise<Renewal> {
  const attempt = attemptWith(token, request);
  const successor = successorOf(token, attempt.nonce);
  const rotated = await rotateSession(attempt, successor, attempt.now + settings().idleSeconds * 1000);
  if (rotated) return { session: rotated, successor };

  const verdict = decideRefresh(await getSession(token), attempt);
  const { sessionId } = token;
  switch (verdict.outcome) {
    case 'hold':
      return hold(verdict.session, attempt);
    case 'repeat':
      if (restartsHold(verdict.session, attempt)) await restartHold(verdict.session, attempt);
      return { session: verdict.session, successor: verdict.successor };
    case 'refuse':
      audit('refresh_refused', { sessionId, reason: verdict.reason, ip: request.ip });
      throw invalidGrant(verdict.reason);
    case 'theft':
      await endAsStolen(verdict.session, request);
      throw invalidGrant('token_reuse');
    case 'rotate':
    case 'overtaken':
      throw changedMeanwhile();
  }
}

/** Spends a refresh token, or refuses with `invalid_grant`. */
export async function refreshSession(request: RefreshRequest): Promise<Refreshed> {
  const tokens = decodeRefreshTokens(request.presented);
  for (const token of tokens) {
    if (request.loggedOut.includes(token.sessionId)) await endSession(token, 'logout', request.viaCookie);
  }
  const token = tokens.length > 1 ? await chooseAmong(tokens, request) : tokens[0];
  if (!token) throw invalidGrant('unknown');

  // Before the write, so that a missing key spends no token.
  const key = await currentSigningKey();
  const { session: stored, successor, held } = await spend(token, request);
  const session = lacksProfileClaim(stored) ? await request.withWholeProfile(stored) : stored;
  if (!request.isAfterRefusal) return { ...(await issueGrant(session, key, successor)), held };

  // Only now, so that nobody without a session can cause a read of the secret.
  const { key: latestKey, retryFor } = await rereadSigningKey(key);
  return { ...(await issueGrant(session, latestKey, successor)), held, retryFor };
}
