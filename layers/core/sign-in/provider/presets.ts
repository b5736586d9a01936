import type { ServerMetadata } from 'openid-client';
import { PRESET_ISSUERS } from '../../contract/providers.ts';
import type { Claims } from '../../contract/session.ts';

type Parameters = Readonly<Record<string, string>>;

/** Where a provider departs from plain OpenID Connect. */
export interface Preset {
  /** Sent with every authorization request. */
  readonly always?: Parameters;
  /** Sent too when the person must not be passed through on a session that they have with the provider. */
  readonly afresh?: Parameters;
  /** Whether the provider answers for the address in an ID token, or in UserInfo, being this person's. */
  readonly vouchesForEmail: (claims: Claims) => boolean;
  /** Its UserInfo adds nothing that `vouchesForEmail` reads, and its `picture` opens only with a token. */
  readonly skipsUserInfo?: true;
  /** It gives the name for the scope `name`, and in the form that it posts back. */
  readonly postsName?: true;
}

/** Apple, Microsoft and Cognito may write a flag as text. */
const isTrue = (flag: unknown): boolean => typeof flag !== 'object' && /^(true|1)$/i.test(String(flag));

/**
 * Any `max_age` obliges a provider to say when the person signed in (OpenID Connect Core, 3.1.2.1). Keycloak adds it
 * to that time in 32 bits, where ten years would overflow.
 */
const ONE_YEAR = '31536000';

const STANDARD: Preset = {
  always: { max_age: ONE_YEAR },
  afresh: { prompt: 'login', max_age: '0' },
  vouchesForEmail: (claims) => isTrue(claims.email_verified),
};

const PRESETS: Record<keyof typeof PRESET_ISSUERS, Preset> = {
  // Google can't be made to ask for the password. An address that it does not host may have changed hands since.
  google: {
    always: { prompt: 'select_account' },
    vouchesForEmail: ({ email, email_verified, hd }) =>
      isTrue(email_verified) && (typeof hd === 'string' || /@g(oogle)?mail\.com$/i.test(String(email))),
  },
  // Apple gives an address only by a form post, and always asks the person.
  apple: {
    always: { response_mode: 'form_post' },
    vouchesForEmail: STANDARD.vouchesForEmail,
    postsName: true,
  },
  // Any tenant can give its users any address. Only this optional claim says that the tenant owns its domain.
  microsoft: {
    always: { prompt: 'select_account' },
    afresh: STANDARD.afresh,
    vouchesForEmail: (claims) => isTrue(claims.xms_edov),
    skipsUserInfo: true,
  },
};

/** It goes by the issuer, so that a Microsoft tenant may have any name. A stand-in named `apple` posts as Apple does. */
export function presetOf(name: string, issuer: string): Preset {
  const names = Object.keys(PRESETS) as (keyof typeof PRESETS)[];
  const known = names.find((preset) => new URL(PRESET_ISSUERS[preset]).origin === new URL(issuer).origin);
  if (known) return PRESETS[known];
  return name === 'apple' ? PRESETS.apple : STANDARD;
}

const metadata = (issuer: string, authorize: string, token: string, keys: string): ServerMetadata => ({
  issuer,
  authorization_endpoint: authorize,
  token_endpoint: token,
  jwks_uri: keys,
  token_endpoint_auth_methods_supported: ['client_secret_post'],
});

/** Stands in for a discovery document that is down or names another issuer. Apple's has done both. */
export function knownMetadataOf(issuer: string): ServerMetadata | undefined {
  if (issuer === PRESET_ISSUERS.apple) {
    return metadata(issuer, `${issuer}/auth/authorize`, `${issuer}/auth/token`, `${issuer}/auth/keys`);
  }
  if (issuer === PRESET_ISSUERS.google) {
    const [token, keys] = [
      'https://oauth2.googleapis.com/token',
      'https://www.googleapis.com/oauth2/v3/certs',
    ];
    return metadata(issuer, `${issuer}/o/oauth2/v2/auth`, token, keys);
  }
  const [, tenant] = /^(https:\/\/login\.microsoftonline\.com\/[^/]+)\/v2\.0$/.exec(issuer) ?? [];
  if (!tenant) return undefined;
  // Only these two admit any tenant, whose id the library puts in.
  const own = issuer.replace(/\/(common|organizations)\//, '/{tenantid}/');
  return metadata(
    own,
    `${tenant}/oauth2/v2.0/authorize`,
    `${tenant}/oauth2/v2.0/token`,
    `${tenant}/discovery/v2.0/keys`,
  );
}
