import { describeError, Unavailable } from '../../layers/core/contract/errors.ts';
import { keysIn, labelsIn, logoutsIn } from '../../layers/core/contract/jar.ts';
import type { Session } from '../../layers/core/contract/session.ts';
import { VerificationError } from '../../layers/core/tokens/verify/verification-error.ts';
import type { Verifier } from '../verifier.ts';
import type { Baton } from './baton.ts';
import { type Credentials, jarAfter, refreshTagsIn, type Visit, withoutSession } from './visit.ts';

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
  readonly verifier: Verifier<UserClaims>;
  readonly baton: Baton;
  readonly isStrict: boolean;
}

/** A token that is refused gives no session. Keys that can't be fetched are an outage. */
function orNoSession(error: unknown): undefined {
  if (error instanceof VerificationError && error.status === 401) return undefined;
  throw new Unavailable('The access token could not be checked.', { cause: error });
}

const cookiesOnly = (cookie: string): { method: string; headers: { cookie: string } } => ({
  method: 'GET',
  headers: { cookie },
});

/** A caller with a bearer token refreshes for itself, so its cookies are left alone. */
export async function identifyByToken<UserClaims>(
  { jar }: Visit,
  token: string,
  { verifier, baton, isStrict }: Parts<UserClaims>,
): Promise<Identity<UserClaims>> {
  const session = await verifier.verify(token).catch(orNoSession);
  if (!session || !isStrict || (await baton.isLive(token))) return { session, jar };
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
): Promise<Identity<UserClaims>> {
  const { isRefused, setCookies } = await baton.refresh();
  if (isRefused) return { session: undefined, jar: withoutSession(jar), setCookies };
  // Only the new token is checked, since an older one beside it may be of another session.
  const session = await verifier.verify(cookiesOnly(jarAfter('', setCookies))).catch((cause) => {
    // The key stays in the jar, so the next request recovers these cookies.
    throw new Unavailable('The new access token could not be verified. Check issuer and audience.', {
      cause,
    });
  });
  return { session, jar: jarAfter(jar, setCookies), setCookies };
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
  if (session && !isDue && (!isStrict || (await baton.isLive()))) return { session, jar };
  if (tags.length === 0) return { session: undefined, jar: session ? withoutSession(jar) : jar };
  const [keyless, ...others] = tags.filter((tag) => keysIn(jar, tag).length === 0);
  return keyless ? { tags: [keyless, ...others] } : refresh(visit, parts);
}
