import { describeError, Unavailable } from '../../layers/core/contract/errors.ts';
import { keysIn, labelsIn, logoutsIn } from '../../layers/core/contract/jar.ts';
import type { Session } from '../../layers/core/contract/session.ts';
import type { Baton } from './baton.ts';
import { isRefusal, type RenewingVerifier } from './renewing-verifier.ts';
import { type Credentials, jarAfter, refreshTagsIn, type Visit, withoutSession } from './visit.ts';

/** An ordinary refresh, and one for each of two revocations in quick succession. */
const MAX_REFRESH_ROUNDS = 3;

/** A page may verify the credentials for itself, as it must in Next.js, so they never say more than `session`. */
export interface Identity<UserClaims> extends Credentials {
  readonly session: Session<UserClaims> | undefined;
  /** What the browser must be told. Present, even if empty, whenever the cookies have changed. */
  readonly setCookies?: readonly string[];
}

/** The tags of refresh tokens that may not be spent until the jar holds a retry key for each. */
export interface KeysNeeded {
  readonly tags: readonly [string, ...string[]];
}

export interface Parts<UserClaims> {
  readonly verifier: RenewingVerifier<UserClaims>;
  readonly baton: Baton;
  readonly isStrict: boolean;
}

/** A token that is refused gives no session. Keys that can't be fetched are an outage. */
function orNoSession(error: unknown): undefined {
  if (isRefusal(error)) return undefined;
  throw new Unavailable('The access token could not be checked.', { cause: error });
}

const cookiesOnly = (cookie: string): { method: string; headers: { cookie: string } } => ({
  method: 'GET',
  headers: { cookie },
});

/** For a caller whose session no refresh can vouch for. `token` is undefined if the cookies carry it. */
async function isLive({ jar }: Visit, { verifier, baton }: Parts<unknown>, token?: string): Promise<boolean> {
  const liveness = await baton.liveness(token);
  if (liveness !== 'unclear') return liveness === 'live';
  // The 500 was a refusal if the token's key has been revoked since this server fetched it.
  if (!(await verifier.verifyWithNewKeys(token ?? cookiesOnly(jar)).catch(orNoSession))) return false;
  throw new Unavailable('API Gateway answered /auth/session with status 500.');
}

/** A caller with a bearer token refreshes for itself, so its cookies are left alone. */
export async function identifyByToken<UserClaims>(
  visit: Visit,
  token: string,
  parts: Parts<UserClaims>,
): Promise<Identity<UserClaims>> {
  const { jar } = visit;
  const session = await parts.verifier.verify(token).catch(orNoSession);
  if (!session || !parts.isStrict || (await isLive(visit, parts, token))) return { session, jar };
  return { session: undefined, jar: withoutSession(jar), hasEndedToken: true };
}

/** The user has logged out, and stays so even if Baton still can't be told. */
async function finishLogout({ jar }: Visit, sessionId: string, baton: Baton): Promise<Identity<never>> {
  const setCookies = await baton.logOut(sessionId).catch((error) => {
    console.error(`Baton could not be told of a logout. ${describeError(error)}`);
    return [];
  });
  return { session: undefined, jar: withoutSession(jar), setCookies };
}

async function refresh<UserClaims>(
  { jar }: Visit,
  { verifier, baton }: Parts<UserClaims>,
  { wasRefused }: { readonly wasRefused: boolean },
): Promise<Identity<UserClaims>> {
  for (let round = 1; ; round++) {
    const isAfterRefusal = wasRefused || round > 1;
    // Each round shows the same token and retry key, and so gets the same successor.
    const { isRefused, setCookies, retryFor } = await baton.refresh({ isAfterRefusal });
    if (isRefused) return { session: undefined, jar: withoutSession(jar), setCookies };
    try {
      // Only the new token is checked, since an older one beside it may be of another session.
      const session = await verifier.verifyIssued(cookiesOnly(jarAfter('', setCookies)), retryFor);
      return { session, jar: jarAfter(jar, setCookies), setCookies };
    } catch (cause) {
      // Baton may have signed with a key that was revoked just before, or while this server waited for it.
      const mayBeRevoked = isRefusal(cause) && (!isAfterRefusal || retryFor > 0);
      if (mayBeRevoked && round < MAX_REFRESH_ROUNDS) continue;
      // The key stays in the jar, so the next request recovers these cookies.
      throw new Unavailable('The new access token could not be verified. Check issuer and audience.', {
        cause,
      });
    }
  }
}

/** Finds whose the cookies are, and refreshes them if it must and safely can. */
export async function identifyByCookies<UserClaims>(
  visit: Visit,
  parts: Parts<UserClaims>,
): Promise<Identity<UserClaims> | KeysNeeded> {
  const { verifier, baton, isStrict } = parts;
  const { jar } = visit;
  const [label] = labelsIn(jar);
  if (label && logoutsIn(jar).some(({ sessionId }) => sessionId === label.sessionId)) {
    return finishLogout(visit, label.sessionId, baton);
  }
  const session = await verifier.verify(cookiesOnly(jar)).catch(orNoSession);
  const tags = refreshTagsIn(jar);
  // A token that passes only by the allowance for clock skew may fail when the page checks it again.
  const isDue = session && tags.length > 0 && !visit.isWebSocket && session.expiresAt * 1000 <= Date.now();
  const isGood = session !== undefined && !isDue;
  if (isGood && !isStrict) return { session, jar };
  // Where there is a refresh token, a refresh settles whatever is not a clear yes.
  if (isGood && (tags.length > 0 ? (await baton.liveness()) === 'live' : await isLive(visit, parts)))
    return { session, jar };
  if (tags.length === 0) return { session: undefined, jar: session ? withoutSession(jar) : jar };
  const [keyless, ...others] = tags.filter((tag) => keysIn(jar, tag).length === 0);
  return keyless ? { tags: [keyless, ...others] } : refresh(visit, parts, { wasRefused: isGood });
}
