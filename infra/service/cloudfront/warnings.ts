import { Annotations, Token } from 'aws-cdk-lib';
import { CfnRoute, type HttpApi } from 'aws-cdk-lib/aws-apigatewayv2';
import type { Construct } from 'constructs';
import { isWithin } from '../../settings/web-checks.ts';
import type { ServiceConfig } from '../config.ts';
import { domainNamesOf, patternsOf, statusesWithPage } from './distribution-config.ts';
import type { Front } from './front.ts';
import { matches, patternOfRoute } from './path-patterns.ts';

/** The keys of the API's routes, in any stack. */
const routeKeys = (api: HttpApi): string[] =>
  api.node.root.node
    .findAll()
    .filter((node) => node instanceof CfnRoute)
    .filter(({ apiId, routeKey }) => apiId === api.apiId && !Token.isUnresolved(routeKey))
    .map(({ routeKey }) => routeKey);

/** A catch-all is left out, since it says nothing of what its callers ask for. */
const pathsOf = (keys: string[]): string[] => [
  ...new Set(keys.flatMap((key) => /^\w+ (\/[^{].*)$/.exec(key)?.[1] ?? [])),
];

function routesGivenSecret(addedKeys: string[]): string | undefined {
  const paths = pathsOf(addedKeys).filter((path) => path.startsWith('/auth/'));
  if (paths.length === 0) return undefined;
  return (
    `CloudFront will send Baton's proxy secret to ${paths.join(', ')}, as it does to all of /auth/. Move your ` +
    'routes elsewhere, or make sure that their handlers never log or echo the header X-Baton-Proxy-Secret.'
  );
}

function errorPages({ distribution }: Front): string | undefined {
  const statuses = statusesWithPage(distribution);
  if (statuses.length === 0) return undefined;
  return (
    `${distribution.node.path} will answer the API's ${statuses.join(' and ')} with a page of the site, because ` +
    'errorResponses apply to every behaviour. Remove them, and give a single-page app a viewer-request function.'
  );
}

function shadowedRoutes({ distribution, patterns }: Front, paths: string[]): string | undefined {
  const all = patternsOf(distribution);
  const taken = paths.flatMap((path) => {
    const ours = patterns.find((pattern) => matches(pattern, path));
    const first = all.find((pattern) => matches(pattern, path));
    // A behaviour of the user's may have the very pattern of ours.
    const isOurs = first === ours && all.filter((pattern) => pattern === ours).length === 1;
    return ours === undefined || isOurs ? [] : [{ path, first }];
  });
  const thieves = [...new Set(taken.map(({ first }) => first))];
  if (thieves.length === 0) return undefined;
  return (
    `${distribution.node.path} will not pass ${taken[0]?.path} to the API, because it has a behaviour for ` +
    `${thieves.join(' and ')} already. Remove that, or add it with addBehavior after serveFrom.`
  );
}

/** A behaviour of the user's own may serve a route too, and a pattern may serve just a part of one. */
function unservedRoutes(fronts: Front[], paths: string[]): string | undefined {
  const all = fronts.flatMap(({ distribution }) => patternsOf(distribution));
  const unserved = paths.filter(
    (path) => !all.some((pattern) => matches(pattern, path) || matches(patternOfRoute(path), pattern)),
  );
  if (unserved.length === 0) return undefined;
  const patterns = [...new Set(unserved.map((path) => `'${patternOfRoute(path)}'`))];
  return (
    `CloudFront will send requests for ${unserved.join(', ')} to the site, and not to the API. ` +
    `Add ${patterns.join(', ')} to the paths of serveFrom.`
  );
}

/** Call this at synth, when every route and behaviour is there. */
export function warnAboutFronts(
  service: Construct,
  api: HttpApi,
  ownRouteKeys: readonly string[],
  fronts: Front[],
): void {
  const warn = (id: string, message: string | undefined): void => {
    if (message) Annotations.of(service).addWarningV2(`baton-auth:${id}`, message);
  };
  const keys = routeKeys(api);
  const paths = pathsOf(keys);
  for (const front of fronts) {
    warn('errorPages', errorPages(front));
    warn('shadowedRoutes', shadowedRoutes(front, paths));
  }
  warn('unservedRoutes', unservedRoutes(fronts, paths));
  warn('routesUnderAuth', routesGivenSecret(keys.filter((key) => !ownRouteKeys.includes(key))));
}

/** The service warned of its cookies before it knew that it would be on these distributions' hosts. */
export function withdrawCookieWarnings(service: Construct, config: ServiceConfig, fronts: Front[]): void {
  const hosts = fronts.flatMap(({ distribution }) => domainNamesOf(distribution));
  const withdraw = (id: string): void => Annotations.of(service).acknowledgeWarning(`baton-auth:${id}`);
  const { allowedOrigins, cookieDomain } = config;
  const pages = allowedOrigins.filter((origin) => origin.startsWith('http'));
  const isOurs = (origin: string): boolean => hosts.some((host) => origin === `https://${host}`);
  if (pages.length > 0 && pages.every(isOurs)) withdraw('cookiesBlocked');
  if (cookieDomain && hosts.some((host) => isWithin(host, cookieDomain))) withdraw('cookieDomainMismatch');
}
