import type { ApiSpec } from '../template/api.ts';
import type { RouteSpec } from '../template/route.ts';

interface Fit {
  readonly route: RouteSpec;
  readonly pathParameters: Record<string, string>;
}

export interface Match extends Fit {
  readonly stage: string;
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function match(route: RouteSpec, method: string, path: string): Fit | undefined {
  const pathParameters: Record<string, string> = {};
  if (route.key === '$default') return { route, pathParameters };
  const [wantedMethod, pattern = ''] = route.key.split(' ');
  if (wantedMethod !== 'ANY' && wantedMethod !== method) return undefined;

  const given = path.split('/');
  for (const wanted of pattern.split('/')) {
    const [, variable, greedy] = /^\{(.+?)(\+)?\}$/.exec(wanted) ?? [];
    if (given.length === 0) return undefined;
    const segments = given.splice(0, greedy ? given.length : 1).join('/');
    if (variable) pathParameters[variable] = decoded(segments);
    else if (segments !== wanted) return undefined;
  }
  return given.length === 0 ? { route, pathParameters } : undefined;
}

/** Lower comes first: a full match, then a greedy one, then `$default`. Last of all, a method beats `ANY`. */
function rank({ route: { key }, pathParameters }: Fit): number[] {
  return [
    Number(key === '$default'),
    Number(key.includes('+}')),
    -key.split('/').length,
    Object.keys(pathParameters).length,
    Number(key.startsWith('ANY ')),
  ];
}

function byRank(one: Fit, other: Fit): number {
  const theirs = rank(other);
  const differences = rank(one).map((own, index) => own - (theirs[index] ?? 0));
  return differences.find((difference) => difference !== 0) ?? 0;
}

/** The most specific route that fits. A stage other than `$default` is the first part of the path. */
export function findRoute({ routes, stages }: ApiSpec, method: string, path: string): Match | undefined {
  const [, first = '', ...rest] = path.split('/');
  const isNamed = first !== '$default' && stages.includes(first);
  if (!isNamed && !stages.includes('$default')) return undefined;
  const pathInStage = isNamed ? `/${rest.join('/')}` : path;
  const [fit] = routes.flatMap((route) => match(route, method, pathInStage) ?? []).sort(byRank);
  return fit && { ...fit, stage: isNamed ? first : '$default' };
}
