import type { Deployment, ServedApi } from '../deploy.ts';

const isUsersRoute = (key: string, { service }: ServedApi): boolean =>
  !service || !/ \/(auth|\.well-known)\//.test(key);

function apiLine(api: ServedApi): string {
  const stage = api.stages.includes('$default') ? undefined : api.stages[0];
  const routes = api.routes.map(({ key }) => key).filter((key) => isUsersRoute(key, api));
  const served = [...(api.service ? ["Baton's routes"] : []), ...routes].join(', ') || 'no routes';
  return `${api.path} is at ${api.url}${stage ? `/${stage}` : ''} with ${served}`;
}

/** A line for each API and each handler of user events, one for all that is left out, and the notes on signing in. */
export function summaryOf({ apis, handlers, leftOut, notes }: Deployment): string[] {
  return [
    ...apis.map(apiLine),
    ...handlers.flatMap(({ name, isServed }) => (isServed ? `${name} gets user events` : [])),
    ...(leftOut.length > 0 ? [`Left out: ${leftOut.join('; ')}`] : []),
    ...notes,
  ];
}
