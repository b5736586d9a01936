// The two halves of OpenID Connect's code flow, as the provider sees them.
import * as openid from 'openid-client';
import type { Identity } from '../../accounts/methods/methods.ts';
import { Refusal } from '../../contract/errors.ts';
import type { Profile } from '../../contract/profile.ts';
import { bestEffort, log } from '../../platform/audit/log.ts';
import { labelledHash } from '../../platform/hash.ts';
import { signInExpired } from '../tickets.ts';
import { connectionTo } from './connection.ts';
import type { EmailClaim } from './email-claim.ts';
import { keepPostedName, takePostedName } from './posted-name.ts';
import { presetOf } from './presets.ts';
import { codeIn, failureOf, ProviderFailure } from './provider-failure.ts';
import type { NamedProvider } from './provider-settings.ts';
import { describePerson, wouldSignUp } from './user-info.ts';

/** OpenID Connect Core, 2. */
const MAX_SUBJECT_BYTES = 255;
/** The second is Apple's. */
const DECLINED = ['access_denied', 'user_cancelled_authorize'];

/** What a provider has said of the person. */
export interface Assertion extends Omit<EmailClaim, 'email'> {
  readonly identity: Identity;
  readonly authTime: number;
  readonly profile?: Profile;
}

export interface FlowSecrets {
  readonly state: string;
  /** Only the browser that began the flow has it. The verifier and the nonce follow from it, and are never stored. */
  readonly browserSecret: string;
}

/** What Baton asks of the provider. */
export interface Asking {
  readonly isFresh?: boolean;
  readonly asksForProfile?: boolean;
}

const derived = (label: 'flow-verifier' | 'flow-nonce', { browserSecret }: FlowSecrets): string =>
  labelledHash(label, browserSecret).toString('base64url');

export async function authorizationUrl(
  provider: NamedProvider,
  flow: FlowSecrets,
  { isFresh, asksForProfile }: Asking,
): Promise<string> {
  const { always, afresh, postsName } = presetOf(provider.name, provider.issuer);
  const connection = await connectionTo(provider);
  const profile = postsName ? 'name' : 'profile';
  const offered = connection.serverMetadata().scopes_supported;
  const isOffered = !Array.isArray(offered) || offered.includes(profile);
  const scopes = [
    'openid',
    provider.askForEmail !== false && 'email',
    asksForProfile && isOffered && profile,
  ];
  const parameters = {
    redirect_uri: provider.redirectUri,
    scope: scopes.filter(Boolean).join(' '),
    state: flow.state,
    nonce: derived('flow-nonce', flow),
    code_challenge: await openid.calculatePKCECodeChallenge(derived('flow-verifier', flow)),
    code_challenge_method: 'S256',
    ...always,
    ...(isFresh && afresh),
  };
  try {
    const url = openid.buildAuthorizationUrl(connection, parameters);
    // Safari's own sheet for Apple does not take + for a space, and would ask for no address.
    url.search = url.search.replaceAll('+', '%20');
    return url.href;
  } catch (error) {
    throw failureOf(provider.name, 'discovery', error);
  }
}

/** Anyone can put an error in a callback, so it raises no alarm. */
function refuseOnError({ name }: NamedProvider, answer: URLSearchParams): void {
  const error = answer.get('error');
  if (error === null) return;
  if (DECLINED.includes(error)) throw new Refusal('access_denied', 'The sign-in was declined.');
  log.warn('A provider answered with an error', { provider: name, error: codeIn(error) });
  throw new Refusal('provider_unavailable', 'The provider could not sign you in.');
}

async function tokensFor(
  provider: NamedProvider,
  connection: openid.Configuration,
  flow: FlowSecrets,
  answer: URLSearchParams,
): ReturnType<typeof openid.authorizationCodeGrant> {
  try {
    return await openid.authorizationCodeGrant(connection, new URL(`${provider.redirectUri}?${answer}`), {
      expectedState: flow.state,
      expectedNonce: derived('flow-nonce', flow),
      pkceCodeVerifier: derived('flow-verifier', flow),
    });
  } catch (error) {
    if (error instanceof openid.ResponseBodyError && error.error === 'invalid_grant') throw signInExpired();
    throw failureOf(provider.name, 'the exchange of a code', error);
  }
}

/** Trades the callback's code for an ID token. None of the provider's tokens is kept. */
export async function assertionFrom(
  provider: NamedProvider,
  flow: FlowSecrets & Asking,
  answer: URLSearchParams,
): Promise<Assertion> {
  refuseOnError(provider, answer);
  const connection = await connectionTo(provider);
  const tokens = await tokensFor(provider, connection, flow, answer);
  const claims = tokens.claims();
  if (!claims?.sub || Buffer.byteLength(claims.sub) > MAX_SUBJECT_BYTES) {
    throw new ProviderFailure(`The provider ${provider.name} gave an ID token with no usable subject.`);
  }
  // The token's own issuer, since each of Microsoft's tenants is one.
  const identity = { provider: provider.name, issuer: claims.iss, subject: claims.sub };
  const { email, profile, ...standing } = await describePerson(provider, identity, {
    connection,
    idToken: claims,
    accessToken: tokens.access_token,
    askedForProfile: flow.asksForProfile === true,
  });
  const name = await takePostedName(answer);
  if (name && (await wouldSignUp(provider, identity)))
    await bestEffort('keep a posted name', keepPostedName(identity, name));
  return {
    identity: { ...identity, email },
    ...standing,
    profile: { name, ...profile },
    authTime: Math.min(Date.now(), Math.floor((claims.auth_time ?? Number.POSITIVE_INFINITY) * 1000)),
  };
}
