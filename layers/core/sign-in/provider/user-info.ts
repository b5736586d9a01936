// What a provider says about a person beyond who they are. It may keep any of that for UserInfo (OpenID Connect Core, 5.4).
import * as openid from 'openid-client';
import type { Identity } from '../../accounts/methods/methods.ts';
import { ownerOf } from '../../accounts/name-claims.ts';
import { salvageProfile } from '../../contract/foreign-profile.ts';
import type { Profile } from '../../contract/profile.ts';
import type { Claims } from '../../contract/session.ts';
import { log } from '../../platform/audit/log.ts';
import { type EmailClaim, emailClaimOf, needsUserInfoForEmail } from './email-claim.ts';
import { presetOf } from './presets.ts';
import { failureOf } from './provider-failure.ts';
import type { NamedProvider } from './provider-settings.ts';

interface Exchange {
  readonly connection: openid.Configuration;
  readonly idToken: openid.IDToken;
  readonly accessToken: string;
  readonly askedForProfile: boolean;
}

export const wouldSignUp = async (provider: NamedProvider, identity: Identity): Promise<boolean> =>
  provider.signUp && !(await ownerOf(identity));

const profileIn = (claims: Claims, idToken: Claims): Profile =>
  salvageProfile({ ...claims, nameParts: [claims.given_name, claims.family_name] }, [
    claims.email ?? idToken.email,
    claims.phone_number,
  ]).profile;

/** Gives undefined if it fails. The ID token has said who this is, which is enough for all but a new account's address. */
const readUserInfo = (
  { name }: NamedProvider,
  { connection, accessToken, idToken }: Exchange,
): Promise<Claims | undefined> =>
  openid.fetchUserInfo(connection, accessToken, idToken.sub).catch((error) => {
    log.warn('Could not read UserInfo', { error: failureOf(name, 'UserInfo', error).message });
    return undefined;
  });

export async function describePerson(
  provider: NamedProvider,
  identity: Identity,
  exchange: Exchange,
): Promise<EmailClaim & { readonly profile: Profile }> {
  const { connection, idToken, askedForProfile } = exchange;
  const { skipsUserInfo } = presetOf(provider.name, provider.issuer);
  const signed = profileIn(idToken, idToken);
  const canAsk = connection.serverMetadata().userinfo_endpoint && !skipsUserInfo;
  const asks =
    canAsk &&
    (needsUserInfoForEmail(provider, idToken) ||
      (askedForProfile && !signed.name && (await wouldSignUp(provider, identity))));
  const userInfo = asks ? await readUserInfo(provider, exchange) : {};
  return {
    ...emailClaimOf(provider, idToken, userInfo),
    profile: { ...profileIn(userInfo ?? {}, idToken), ...signed },
  };
}
