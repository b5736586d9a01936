import { COOKIES } from '../../contract/cookie-names.ts';
import type { LogoutProofs, SessionProof } from '../../sessions/logout.ts';
import { decodeRefreshTokens, hashSecret } from '../../tokens/refresh-token.ts';
import { bearerToken } from '../../tokens/verify/credentials.ts';
import { accessProof, claimedSessionId } from './access-proof.ts';
import { accessCookieName, emptiedJar } from './cookies.ts';
import { cookiesNamed, type HttpEvent, jarOf, mayUseCookies, requireTrustedOrigin } from './request.ts';

export interface LogoutRequest {
  readonly proofs: LogoutProofs;
  /** The `Set-Cookie` values to answer with. */
  readonly cookies: string[];
}

const refreshProofs = (texts: readonly string[], viaCookie: boolean): SessionProof[] =>
  decodeRefreshTokens(texts).map((token) => {
    const { userHash, sessionId } = token;
    return { kind: 'refresh', userHash, sessionId, secretHash: hashSecret(token), viaCookie };
  });

interface Tokens {
  readonly refresh: readonly SessionProof[];
  readonly access: readonly string[];
}

/** With no session named, every token is meant. */
const ofSession = ({ refresh, access }: Tokens, sessionId: string | undefined): Tokens => ({
  refresh: refresh.filter((proof) => sessionId === undefined || proof.sessionId === sessionId),
  access: access.filter((token) => sessionId === undefined || claimedSessionId(token) === sessionId),
});

const tokensInJar = (event: HttpEvent): Tokens => ({
  refresh: refreshProofs(cookiesNamed(event, COOKIES.refresh), true),
  access: cookiesNamed(event, accessCookieName()),
});

/** Cookies of another session are not this logout's to clear, nor are those that a login may set meanwhile. */
function cookiesToClear(event: HttpEvent, inJar: Tokens, meant: Tokens, isNamed: boolean): string[] {
  const holdsNoOther = inJar.refresh.length === 0 && (meant.access.length > 0 || !isNamed);
  if (meant.refresh.length === 0 && !holdsNoOther) return [];
  return emptiedJar(jarOf(event), [
    ...meant.refresh.map(({ sessionId }) => sessionId),
    ...meant.access.flatMap((token) => claimedSessionId(token) ?? []),
  ]);
}

/** Works out which session a logout means. `session_id`, or a token in the body or the header, names it. */
export function readLogoutRequest(event: HttpEvent, inBody?: string, namedId?: string): LogoutRequest {
  const inHeader = bearerToken(event.headers.authorization ?? '');
  if (inBody === undefined && inHeader === undefined) requireTrustedOrigin(event);

  const given = ofSession(
    { refresh: refreshProofs(inBody ? [inBody] : [], false), access: inHeader ? [inHeader] : [] },
    namedId,
  );
  const inJar = mayUseCookies(event) ? tokensInJar(event) : undefined;
  const sessionId = namedId ?? given.refresh[0]?.sessionId ?? claimedSessionId(inHeader);
  const meant = ofSession(inJar ?? { refresh: [], access: [] }, sessionId);
  const accessTokens = [...given.access, ...meant.access];
  return {
    proofs: {
      refresh: [...given.refresh, ...meant.refresh],
      access: async () => (await Promise.all(accessTokens.map(accessProof))).flat(),
    },
    cookies: inJar ? cookiesToClear(event, inJar, meant, namedId !== undefined) : [],
  };
}
