import { newDeviceToken } from '../../accounts/guessing/device-token.ts';
import { together } from '../../platform/together.ts';
import type { Grant } from '../../sessions/grant.ts';
import { ifInForce, lastMassEnding } from '../../sessions/mass-ending.ts';
import { carriesBy } from '../../sessions/session.ts';
import { getSession } from '../../sessions/session-store.ts';
import { hashSecret, type RefreshToken } from '../../tokens/refresh-token.ts';
import type { SessionRequest } from '../signing-in.ts';
import type { DeviceProof, PasswordCheck } from './credentials.ts';

/** What a login or a signup gives. */
export interface SignedIn {
  readonly grant: Grant;
  readonly deviceToken?: string;
}

/**
 * A device keeps the token that it has, which other accounts may know it by. A login that is not to be
 * remembered gets none, since the next person at that computer would have its allowance.
 */
export const tokenToKeep = (
  { deviceToken }: DeviceProof,
  { remember }: SessionRequest,
): string | undefined => (remember === false ? undefined : (deviceToken ?? newDeviceToken()));

/** The id of a live session of the name's own user, if the device holds its current refresh cookie. */
export async function findOwnSession(
  { refreshTokens }: DeviceProof,
  { isNameOf }: PasswordCheck,
): Promise<string | undefined> {
  async function idIfOwn(token: RefreshToken): Promise<string | undefined> {
    const [stored, isOwn] = await together([getSession(token), isNameOf(token.userHash), lastMassEnding()]);
    const session = await ifInForce(stored);
    if (!isOwn || !session || !carriesBy(session, true)) return undefined;
    return session.secretHash === hashSecret(token) ? session.sessionId : undefined;
  }
  return (await together(refreshTokens.map(idIfOwn))).find(Boolean);
}
