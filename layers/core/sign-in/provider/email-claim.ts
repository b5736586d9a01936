import { asEmailAddress, isSpeltPlainly } from '../../contract/email-address.ts';
import type { Claims } from '../../contract/session.ts';
import { log } from '../../platform/audit/log.ts';
import { presetOf } from './presets.ts';
import type { NamedProvider } from './provider-settings.ts';

export interface EmailClaim {
  readonly email?: string;
  /** The provider answers for the address. */
  readonly isEmailVerified: boolean;
  /** UserInfo failed, so the person may have an address that the provider answers for. */
  readonly isEmailUnknown?: true;
}

const hasEmail = ({ email }: Claims): boolean => typeof email === 'string' && email !== '';

export const needsUserInfoForEmail = (provider: NamedProvider, idToken: Claims): boolean =>
  provider.askForEmail !== false &&
  !(hasEmail(idToken) && (idToken.email_verified ?? undefined) !== undefined);

/**
 * The address and its flag are read from one source, since the other's flag may be about another address.
 * `userInfo` is undefined if it failed.
 */
export function emailClaimOf(
  provider: NamedProvider,
  idToken: Claims,
  userInfo: Claims | undefined,
): EmailClaim {
  const { vouchesForEmail } = presetOf(provider.name, provider.issuer);
  function claimIn(claims: Claims): EmailClaim {
    if (!hasEmail(claims)) return { isEmailVerified: false };
    const email = asEmailAddress(String(claims.email));
    const isUsable = email !== undefined && isSpeltPlainly(String(claims.email));
    if (!isUsable)
      log.warn('A provider gave an email address that is not plain', { provider: provider.name });
    return { email, isEmailVerified: isUsable && vouchesForEmail(claims) };
  }

  if (!needsUserInfoForEmail(provider, idToken)) return claimIn(idToken);
  if (!userInfo) return { ...claimIn(idToken), isEmailUnknown: true };
  return claimIn(hasEmail(userInfo) ? userInfo : idToken);
}
