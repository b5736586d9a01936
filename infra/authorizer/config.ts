import { Duration, Token } from 'aws-cdk-lib';
import { COOKIES } from '../../layers/core/contract/cookie-names.ts';
import { isRequirement } from '../../layers/core/contract/required-claims.ts';
import type { AuthorizerSettings, RequiredClaims } from '../../layers/core/contract/settings.ts';
import { JWKS_PATH } from '../../layers/core/contract/well-known.ts';
import {
  type Check,
  checkAll,
  construct,
  flag,
  isRecord,
  oneOf,
  optional,
  refuse,
  SettingError,
  seconds,
  withDefault,
} from '../settings/checks.ts';
import { audience, httpsUrl, issuerUrl, origins } from '../settings/web-checks.ts';
import type { AuthorizerProps, Revocation } from './props.ts';
import type { ISessionService } from './service-interface.ts';

const requiredClaims: Check<RequiredClaims> = (claims, name) => {
  if (!isRecord(claims) || Object.prototype.toString.call(claims) !== '[object Object]') {
    refuse(name, "a plain object such as { role: 'admin' }", claims);
  }
  for (const [claim, value] of Object.entries(claims)) {
    // A list known only at deploy may turn out to be empty.
    if (!isRequirement(value) || (Array.isArray(value) && Token.isUnresolved(value)))
      refuse(`${name}.${claim}`, 'text, a number, a boolean or a list of text', value);
  }
  return claims as RequiredClaims;
};

export const sessionService = construct<ISessionService>('SessionService', '_settings');

const CHECKS = {
  service: optional(sessionService),
  issuer: optional(issuerUrl),
  audience: optional(audience),
  jwksUrl: optional(httpsUrl),
  allowedOrigins: optional(origins),
  revocation: withDefault('stateless', oneOf('stateless', 'recent', 'strict')),
  requiredClaims: withDefault({}, requiredClaims),
  maxAuthAge: optional(seconds(1, 365 * 86_400)),
  headerOnly: flag,
  resultsCacheTtl: withDefault(Duration.seconds(0), seconds(0, 3600)),
  refusalStatus: optional(oneOf(401, 403)),
} satisfies Record<keyof AuthorizerProps, Check<unknown>>;

type Checked = { readonly [Name in keyof typeof CHECKS]: ReturnType<(typeof CHECKS)[Name]> };
type TokenSource = Omit<AuthorizerSettings, 'requiredClaims' | 'cacheSeconds'>;

export interface AuthorizerConfig {
  readonly settings: AuthorizerSettings;
  readonly revocation: Revocation;
  /** Every mode but `stateless` has one. */
  readonly service?: ISessionService;
}

function fromService(service: ISessionService, props: Checked): TokenSource {
  const repeated = (['issuer', 'audience', 'jwksUrl'] as const).find((name) => props[name] !== undefined);
  if (repeated) throw new SettingError(`${repeated} comes from service. Remove one of the two.`);
  const { issuer, audience, jwksUrl, _settings: settings } = service;
  // Never both: a sibling host can plant the shared cookie, which a service without cookieDomain must ignore.
  const cookie = settings.cookieDomain ? COOKIES.sharedAccess : COOKIES.access;
  return { issuer, audience, jwksUrl, allowedOrigins: settings.allowedOrigins, cookieNames: [cookie] };
}

function fromIssuer({ issuer, audience = 'baton', jwksUrl, revocation }: Checked): TokenSource {
  if (issuer === undefined)
    throw new SettingError('Give service, or the issuer of a service deployed elsewhere.');
  if (revocation !== 'stateless') {
    throw new SettingError(
      `revocation ${revocation} reads the service's table. Give service instead of issuer.`,
    );
  }
  return {
    issuer,
    audience,
    jwksUrl: jwksUrl ?? issuer + JWKS_PATH,
    allowedOrigins: [],
    cookieNames: [COOKIES.access, COOKIES.sharedAccess],
  };
}

function checkCaching({ resultsCacheTtl, revocation, headerOnly, maxAuthAge }: Checked): void {
  if (resultsCacheTtl === 0) return;
  if (maxAuthAge !== undefined) {
    throw new SettingError(
      'resultsCacheTtl would let a sign-in pass after maxAuthAge has run out. Remove one of the two.',
    );
  }
  if (revocation !== 'stateless') {
    throw new SettingError(
      `resultsCacheTtl would let ended sessions pass revocation ${revocation}. Remove one of the two.`,
    );
  }
  if (!headerOnly) {
    throw new SettingError(
      'resultsCacheTtl would skip the CSRF check on cookies. Set headerOnly, or remove it.',
    );
  }
}

export function authorizerConfig(given: AuthorizerProps): AuthorizerConfig {
  const props = checkAll(CHECKS, given);
  const { service, revocation } = props;
  const source = service ? fromService(service, props) : fromIssuer(props);
  checkCaching(props);
  return {
    settings: {
      ...source,
      allowedOrigins: props.allowedOrigins ?? source.allowedOrigins,
      cookieNames: props.headerOnly ? [] : source.cookieNames,
      requiredClaims: props.requiredClaims,
      maxAuthAge: props.maxAuthAge,
      cacheSeconds: props.resultsCacheTtl,
      refusalStatus: (props.refusalStatus ?? service?._refusalStatus) === 403 ? 403 : undefined,
    },
    revocation,
    service,
  };
}
