// `npm run reference` writes this file from the source. Change the source, and run that.

import type { GuessLimits } from './guess-limits.ts';

/** The settings that the functions get just as they were checked. */
export interface PassedSettings {
  /** The setting `accessTokenLifetime`, in seconds. */
  readonly accessTokenSeconds: number;
  /** The setting `idleTimeout`, in seconds. */
  readonly idleSeconds: number;
  /** The setting `absoluteTimeout`, in seconds. */
  readonly absoluteSeconds: number;
  /** The setting `refreshGrace`, in seconds. */
  readonly graceSeconds: number;
  /** The setting `maxSessionsPerUser`. */
  readonly maxSessionsPerUser: number;
  /** The setting `minPasswordLength`. */
  readonly minPasswordLength: number;
  /** The setting `passwordWords`. */
  readonly passwordWords?: readonly string[];
  /** The setting `guessLimits`. */
  readonly guessLimits?: GuessLimits;
  /** The setting `profileClaims`. */
  readonly profileClaims?: readonly ('email' | 'name' | 'picture' | 'locale')[];
  /** The setting `signingAlgorithm`. */
  readonly signingAlgorithm: 'RS256' | 'ES256' | 'EdDSA';
  /** The setting `transports`. */
  readonly transports: readonly ('cookie' | 'bearer' | 'hybrid')[];
  /** The setting `allowedOrigins`. */
  readonly allowedOrigins: readonly string[];
  /** The setting `crossSiteCookies`. */
  readonly crossSiteCookies: boolean;
  /** The setting `cookieDomain`. */
  readonly cookieDomain?: string;
  /** The setting `clientIpHeader`. */
  readonly clientIpHeader?: string;
  /** The setting `proxySecretSha256`. */
  readonly proxySecretSha256?: string;
}

/** What they get from a service with no props. */
export const DEFAULT_SETTINGS: PassedSettings = {
  accessTokenSeconds: 300,
  idleSeconds: 2592000,
  absoluteSeconds: 7776000,
  graceSeconds: 10,
  maxSessionsPerUser: 50,
  minPasswordLength: 12,
  signingAlgorithm: 'RS256',
  transports: ['cookie', 'bearer'],
  allowedOrigins: [],
  crossSiteCookies: false,
};
