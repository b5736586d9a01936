const REMEMBER_MS = 30_000;
/** Two, so that an app which was refused can have the claim granted and call again. */
const MAX_FOR_A_ROUTE = 2;
/** For a route with an id in its path, which looks like many routes. */
const MAX_IN_ALL = 10;
const MAX_WORKING_ROUTES = 200;

/**
 * Owns the record of refreshes that have not helped. A route may answer 403 or 500 whatever the token, and an app
 * that polls it must not refresh for each call.
 */
export interface RefreshAllowance {
  /** Says whether a refusal on this route may cost the token a refresh, and if so counts it, once for each token. */
  claim(route: string, leaseId: string | undefined): boolean;
  /** The route has let a request through, so its refreshes did help. */
  forgive(route: string): void;
}

export function createRefreshAllowance(): RefreshAllowance {
  let fruitless: { readonly route: string; readonly leaseId?: string; readonly at: number }[] = [];
  /** Routes whose last request got through. Other routes' refusals must not use up their refresh. */
  const working = new Set<string>();
  return {
    claim(route, leaseId) {
      const now = Date.now();
      const hasWorked = working.delete(route);
      // The clock may have been set back.
      fruitless = fruitless.filter(({ at }) => Math.abs(now - at) < REMEMBER_MS);
      if (fruitless.some((each) => each.leaseId === leaseId)) return true;
      const forRoute = fruitless.filter((each) => each.route === route);
      if (forRoute.length >= MAX_FOR_A_ROUTE || (fruitless.length >= MAX_IN_ALL && !hasWorked)) return false;
      fruitless.push({ route, leaseId, at: now });
      return true;
    },
    forgive(route) {
      fruitless = fruitless.filter((each) => each.route !== route);
      if (working.size === MAX_WORKING_ROUTES) working.clear();
      working.add(route);
    },
  };
}
