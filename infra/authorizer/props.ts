// `npm run reference` writes this file from the source. Change the source, and run that.

import type { Duration } from 'aws-cdk-lib';
import type { RetentionDays } from 'aws-cdk-lib/aws-logs';
import type { RequiredClaims } from '../../layers/core/contract/settings.ts';
import type { ISessionService } from './service-interface.ts';

/** Settings of a `SessionAuthorizer`. Give either `service` or `issuer`. */
export interface AuthorizerProps {
  /**
   * The `SessionService` whose tokens to accept. It may be in another stack of the same app.
   * @default - `issuer` says which service
   */
  readonly service?: ISessionService;
  /**
   * The `Issuer` output of a service in any app, account or region. It allows only `stateless`.
   * Allowed: an https URL of at most 128 bytes with no query.
   * @default - the issuer of `service`
   */
  readonly issuer?: string;
  /**
   * The service's `audience`. Give it only with `issuer`.
   * Allowed: 1 to 100 ASCII characters with no space, quote or backslash.
   * @default - that of `service`, or with `issuer` it is `'baton'`
   */
  readonly audience?: string;
  /**
   * Where the authorizer fetches the public keys. Give it only with `issuer`, and set it to the service's
   * `JwksUrl` output if the service has a custom `issuer` whose URL does not serve the keys.
   * Allowed: an https URL with no query.
   * @default - the issuer followed by `/.well-known/jwks.json`
   */
  readonly jwksUrl?: string;
  /**
   * The other origins whose pages may use the cookie to open a WebSocket, or to send an unsafe method,
   * which is any but `GET`, `HEAD` and `OPTIONS`.
   * Allowed: a list in which each item is an origin such as https://app.example.com, with no path or
   * wildcard.
   * @default - those of `service`, and none with `issuer`
   */
  readonly allowedOrigins?: readonly string[];
  /**
   * How soon the authorizer refuses an ended session, or outdated claims. `stateless` lets them pass for
   * the rest of the access token's life, `recent` for about 5 seconds, and `strict` not at all. The last
   * two read the table, and need `service` in the same account and region.
   * @default 'stateless'
   */
  readonly revocation?: 'stateless' | 'recent' | 'strict';
  /**
   * Claims without which a valid token gets 403, such as `{ role: 'admin' }`. A value matches a claim that
   * equals it, an array claim that contains it, or a word of the `scope` claim. An array requires every one
   * of its values, and `{ anyOf: ['owner', 'admin'] }` at least one.
   * @default {}
   */
  readonly requiredClaims?: RequiredClaims;
  /**
   * Refuses a user who signed in, or reauthenticated, longer ago than this. It reads the token's
   * `auth_time`, so the service needs `stepUp`. You can't combine it with `resultsCacheTtl`.
   * Allowed: a duration from 1 second to 365 days.
   * @default - a sign-in of any age passes
   */
  readonly maxAuthAge?: Duration;
  /**
   * Makes the authorizer ignore cookies, so that only a token that was sent on purpose counts.
   * @default false
   */
  readonly headerOnly?: boolean;
  /**
   * Lets the gateway reuse the authorizer's answer for this long, even after the token has expired. It
   * needs `headerOnly` and `stateless`.
   * Allowed: a duration from 0 seconds to 1 hour.
   * @default Duration.seconds(0)
   */
  readonly resultsCacheTtl?: Duration;
  /**
   * The status for a missing, bad or outdated token. Set 403 if your gateway answers 500 in place of 401.
   * @default - that of `service`, and 401 with `issuer`
   */
  readonly refusalStatus?: 401 | 403;
  /**
   * How long CloudWatch keeps the logs of the authorizer's functions.
   * @default - that of `service`, or else three months
   */
  readonly logRetention?: RetentionDays;
}
