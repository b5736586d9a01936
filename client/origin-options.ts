import { parseUrl } from './url-options.ts';

/** A scheme of an app's own, as in `capacitor://localhost`. `URL` would give its origin as "null". */
const APP_ORIGIN = /^([a-z][a-z\d+.-]*):\/\/[\w.-]+(:\d+)?$/;
/** Each of these is the web's, has no pages, or has pages that all send `Origin: null`. */
const NOT_AN_APP = /^(https?|wss?|ftp|file|filesystem|data|blob|about|javascript)$/;

const warnings = new Set<string>();

function appOrigin(value: unknown): string | undefined {
  const text = String(value).trim().toLowerCase().replace(/\/$/, '');
  const scheme = APP_ORIGIN.exec(text)?.[1];
  return scheme && !NOT_AN_APP.test(scheme) ? text : undefined;
}

const parseOrigin = (value: unknown): string => appOrigin(value) ?? parseUrl('allowedOrigins', value).origin;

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
