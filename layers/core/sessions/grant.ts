import { type AccessToken, signAccessToken } from '../tokens/access-token.ts';
import type { StoredKey } from '../tokens/keys/key-list.ts';
import { encodeRefreshToken, type RefreshToken } from '../tokens/refresh-token.ts';
import { expiryOf, type LiveSession } from './session.ts';

/** The tokens that a login or a refresh hands out. */
export interface Grant {
  readonly session: LiveSession;
  readonly accessToken: AccessToken;
  /** Absent while a refresh cookie is held. */
  readonly refreshToken?: string;
}

export const issueGrant = async (
  session: LiveSession,
  key: StoredKey,
  token?: RefreshToken,
): Promise<Grant> => ({
  session,
  accessToken: await signAccessToken(session, expiryOf(session), key),
  refreshToken: token && encodeRefreshToken(token),
});
