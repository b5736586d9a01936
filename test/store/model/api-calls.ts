import { assert } from 'vitest';
import { headerOf, payloadOf } from '../../support/events.ts';
import { mayBeTakenForEnded } from './mass-endings.ts';

const SKEW_MS = 5000;
/** How long an ended session passes in each mode. */
const LAG_MS = { stateless: Number.POSITIVE_INFINITY, recent: 5000, strict: 0 };
/** How long a signer may go on with a key that was revoked. */
const STALE_SIGNER_MS = 30_000;

/** Checks and keeps a new access token. `claims` is how the user's claims stood when it was asked for. */
export function noteAccessToken(world, session, jwt, askedAt, claims) {
  const { sub, exp, revision = 0 } = payloadOf(jwt);
  const { kid } = headerOf(jwt);
  assert(sub === session.user.userId, 'An access token names another user.');
  assert(exp * 1000 <= session.expiresNoLaterThan, 'An access token outlives its session.');
  assert(revision >= claims.done, 'An access token has claims that were replaced before it was asked for.');
  if (!world.kids.has(kid) && world.kids.size > 0 && !world.revocation) world.note('scheduled key signs');
  world.kids.add(kid);
  session.accessTokens.push({ jwt, askedAt, expiresAt: exp * 1000, revision, claims });
}

function whyRefused(session, token, mode) {
  const now = Date.now();
  const { done, doneAt } = session.user.claims;
  if (now >= token.expiresAt + SKEW_MS) return 'an expired token';
  if (now - session.endedAt >= LAG_MS[mode]) return `an ended session under ${mode}`;
  if (mode !== 'stateless' && now >= session.massEndedBy) return `a mass-ended session under ${mode}`;
  if (token.revision < done && now - doneAt >= LAG_MS[mode]) return `old claims under ${mode}`;
  return undefined;
}

function mustPass(world, session, token, mode) {
  const { revocation } = world;
  if (mode === 'recent' && mayBeTakenForEnded(world, token)) return false;
  if (revocation && (revocation.running > 0 || token.askedAt < revocation.at + STALE_SIGNER_MS)) return false;
  const hasLatestClaims = token.claims.done === session.user.claims.asked;
  return mode === 'stateless' || (hasLatestClaims && !session.mayBeEnded && !session.mayBeStolen);
}

/** Shows one of a session's access tokens to the authorizer in each mode. */
export async function callApis(world, session, age = 0) {
  const token = session.accessTokens.at(-1 - age) ?? session.accessTokens[0];
  for (const mode of Object.keys(LAG_MS)) {
    const status = await world.service.authorize(mode, token.jwt);
    world.note('request');
    if (mode === 'strict' && status === 200) world.accounts.watchUse(session)();
    const why = whyRefused(session, token, mode);
    if (why) {
      assert(status === 401, `The authorizer gave ${status} to ${why}.`);
      world.note(`refusal of ${why}`);
    } else if (mustPass(world, session, token, mode)) {
      assert(status === 200, `The ${mode} authorizer gave ${status} to a good token.`);
      world.note(`admission under ${mode}`);
      if (mode === 'strict' && world.massEndings.length > 0)
        world.note('admission after the end of every session');
    } else {
      assert(status === 200 || status === 401, `The ${mode} authorizer gave ${status}.`);
    }
  }
}
