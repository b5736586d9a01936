import { Token } from 'aws-cdk-lib';
import { DISCOVERY_PATH, JWKS_PATH } from '../../../layers/core/contract/well-known.ts';
import { type Kind, refuse } from '../../settings/checks.ts';

/** Not all of `/.well-known`, where a site keeps files of its own, such as its app links. */
export const BATON_PATTERNS = ['/auth/*', JWKS_PATH, DISCOVERY_PATH];

/** The characters and the length that CloudFront allows. */
const VALID_PATTERN = /^[\w\-.*?$/~"'@:+&]{1,255}$/;
const ROUTE_PARAMETER = /\{[^}]*\}/g;

/** CloudFront reads a pattern alike with and without its first slash. */
const withSlash = (pattern: string): string => (pattern.startsWith('/') ? pattern : `/${pattern}`);

/** Whether CloudFront gives a path to a behaviour with this pattern. Its `*` spans slashes too. */
export function matches(pattern: string, path: string): boolean {
  const source = withSlash(pattern)
    .replace(/[^\w*?]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  return new RegExp(`^${source}$`).test(path);
}

/** The pattern for a route's path, such as `/notes/*` for `/notes/{id}`. */
export const patternOfRoute = (path: string): string => path.replace(ROUTE_PARAMETER, '*');

const isWholeSite = (pattern: string): boolean => /^[/*]+$/.test(pattern);
const isUsable = (pattern: string): boolean => VALID_PATTERN.test(pattern) && !pattern.includes('//');

/** A route's own spelling and a bare folder are valid to look at, and would match no request. */
const asMeant = (pattern: string): string =>
  patternOfRoute(pattern)
    .replace(/\/:\w+/g, '/*')
    .replace(/\/$/, '/*');

function checkPattern(value: unknown, name: string): string {
  const expected = "a CloudFront path pattern such as '/api/*'";
  if (typeof value !== 'string' || Token.isUnresolved(value)) refuse(name, expected, value);
  const pattern = withSlash(value.trim());
  const meant = asMeant(pattern);
  if (isWholeSite(meant)) refuse(name, "a part of the site such as '/api/*'", value);
  if (!isUsable(meant)) refuse(name, expected, value);
  return meant === pattern ? pattern : refuse(name, `a CloudFront path pattern such as '${meant}'`, value);
}

export const pathPattern: Kind<string> = { type: 'string', check: checkPattern };
