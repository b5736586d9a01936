import { appOrigin } from '../layers/core/contract/app-origin.ts';
import { isLoopback } from '../layers/core/tokens/verify/credentials.ts';

export function parseUrl(option: string, value: unknown): URL {
  try {
    const url = new URL(String(value));
    if (url.protocol === 'https:' || url.protocol === 'http:') return url;
  } catch {
    // Reported below, with the option's name.
  }
  throw new TypeError(
    `${option} must be a URL such as "https://auth.example.com", not ${JSON.stringify(value)}.`,
  );
}

export const isSecure = (url: URL): boolean => url.protocol === 'https:' || isLoopback(url.hostname);

const warnings = new Set<string>();

const parseOrigin = (value: unknown): string =>
  appOrigin(String(value)) ?? parseUrl('allowedOrigins', value).origin;

/** Some runtimes escape the star. */
const hasWildcard = (origin: string): boolean => /\*|%2a/i.test(origin);

const wildcardAdvice = (wildcards: readonly string[]): string =>
  `allowedOrigins takes no wildcard, so no page matches ${wildcards.join(' or ')}. List each origin in full.`;

/** Spelled as browsers send them in `Origin`. */
export function parseOrigins(values: readonly string[] = []): string[] {
  const origins = values.map(parseOrigin);
  if (origins.some(hasWildcard)) throw new TypeError(wildcardAdvice(origins.filter(hasWildcard)));
  return origins;
}

/** For `createVerifier`, which has always taken a wildcard, and so may only warn of one. */
export function withoutWildcards(values: readonly string[] = []): string[] {
  const origins = values.map(parseOrigin);
  const warning = wildcardAdvice(origins.filter(hasWildcard));
  if (origins.some(hasWildcard) && !warnings.has(warning)) {
    warnings.add(warning);
    console.warn(`Baton: ${warning}`);
  }
  return origins.filter((origin) => !hasWildcard(origin));
}
