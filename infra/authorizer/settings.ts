import { Duration, Token } from 'aws-cdk-lib';
import { isRequirement, REQUIREMENT_FORMS } from '../../layers/core/contract/required-claims.ts';
import type { RequiredClaims } from '../../layers/core/contract/settings.ts';
import { JWKS_PATH } from '../../layers/core/contract/well-known.ts';
import {
  construct,
  DAY,
  flag,
  HOUR,
  isRecord,
  oneOf,
  refuse,
  type Settings,
  seconds,
} from '../settings/checks.ts';
import { retention } from '../settings/resource-checks.ts';
import { audience, DEFAULT_AUDIENCE, httpsUrl, issuerUrl, origins } from '../settings/web-checks.ts';
import type { ISessionService } from './service-interface.ts';

function checkClaims(claims: unknown, name: string): RequiredClaims {
  if (!isRecord(claims) || Object.prototype.toString.call(claims) !== '[object Object]') {
    refuse(name, "a plain object such as { role: 'admin' }", claims);
  }
  for (const [claim, value] of Object.entries(claims)) {
    // A list known only at deploy may turn out to be empty.
    const list = isRecord(value) ? value.anyOf : value;
    if (!isRequirement(value) || (Array.isArray(list) && Token.isUnresolved(list)))
      refuse(`${name}.${claim}`, REQUIREMENT_FORMS, value);
  }
  return claims as RequiredClaims;
}

export const sessionService = construct<ISessionService>('ISessionService', 'SessionService', '_settings');

/** The props of `SessionAuthorizer`. */
export const AUTHORIZER_SETTINGS = {
  service: {
    kind: sessionService,
    unset: '`issuer` says which service',
    text: 'The `SessionService` whose tokens to accept. It may be in another stack of the same app.',
  },
  issuer: {
    kind: issuerUrl,
    unset: 'the issuer of `service`',
    text: 'The `Issuer` output of a service in any app, account or region. It allows only `stateless`.',
  },
  audience: {
    kind: audience,
    unset: `that of \`service\`, or with \`issuer\` it is \`'${DEFAULT_AUDIENCE}'\``,
    text: "The service's `audience`. Give it only with `issuer`.",
  },
  jwksUrl: {
    kind: httpsUrl,
    unset: `the issuer followed by \`${JWKS_PATH}\``,
    text: `Where the authorizer fetches the public keys. Give it only with \`issuer\`, and set it to the
      service's \`JwksUrl\` output if the service has a custom \`issuer\` whose URL does not serve the keys.`,
  },
  allowedOrigins: {
    kind: origins,
    unset: 'those of `service`, and none with `issuer`',
    text: `The other origins whose pages may use the cookie to open a WebSocket, or to send an unsafe method,
      which is any but \`GET\`, \`HEAD\` and \`OPTIONS\`.`,
  },
  revocation: {
    kind: oneOf('stateless', 'recent', 'strict'),
    default: 'stateless',
    text: `How soon the authorizer refuses an ended session, or outdated claims. \`stateless\` lets them pass
      for the rest of the access token's life, \`recent\` for about 5 seconds, and \`strict\` not at all. The
      last two read the table, and need \`service\` in the same account and region.`,
  },
  requiredClaims: {
    kind: { type: 'RequiredClaims', check: checkClaims },
    default: {},
    text: `Claims without which a valid token gets 403, such as \`{ role: 'admin' }\`. A value matches a claim
      that equals it, an array claim that contains it, or a word of the \`scope\` claim. An array requires
      every one of its values, and \`{ anyOf: ['owner', 'admin'] }\` at least one.`,
    guide: 'guides/guard-a-route',
  },
  maxAuthAge: {
    kind: seconds(1, 365 * DAY),
    unset: 'a sign-in of any age passes',
    text: `Refuses a user who signed in, or reauthenticated, longer ago than this. It reads the token's
      \`auth_time\`, so the service needs \`stepUp\`. You can't combine it with \`resultsCacheTtl\`.`,
    guide: 'guides/step-up',
  },
  headerOnly: {
    kind: flag,
    default: false,
    text: 'Makes the authorizer ignore cookies, so that only a token that was sent on purpose counts.',
  },
  resultsCacheTtl: {
    kind: seconds(0, HOUR),
    default: Duration.seconds(0),
    text: `Lets the gateway reuse the authorizer's answer for this long, even after the token has expired. It
      needs \`headerOnly\` and \`stateless\`.`,
  },
  refusalStatus: {
    kind: oneOf(401, 403),
    unset: 'that of `service`, and 401 with `issuer`',
    text: 'The status for a missing, bad or outdated token. Set 403 if your gateway answers 500 in place of 401.',
  },
  logRetention: {
    kind: retention,
    unset: 'that of `service`, or else three months',
    text: "How long CloudWatch keeps the logs of the authorizer's functions.",
  },
} satisfies Settings;
