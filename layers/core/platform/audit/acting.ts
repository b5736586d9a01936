// Who is behind a request, where that is not the user alone. Every event of the request says so, also one that is
// announced later from the table's stream.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { Claims } from '../../contract/session.ts';

export interface Acting {
  /** Whom the caller of an admin action named. */
  readonly actor?: string;
  /** What is pinned as `act` in the session that made the request. */
  readonly act?: Claims;
}

const requests = new AsyncLocalStorage<Acting>();

/** Runs a request, of which nobody is known yet. */
export const withActing = <Result>(work: () => Result): Result => requests.run({}, work);

/** Holds for the rest of the request. */
export function noteActing(acting: Acting): void {
  Object.assign(requests.getStore() ?? {}, acting);
}

export const acting = (): Acting => ({ ...requests.getStore() });

/** RFC 8693 makes `act` an object. Any other value still marks an impersonation, and is given as its `sub`. */
export function actOf({ pinnedClaims = '{}' }: { readonly pinnedClaims?: string }): Claims | undefined {
  const { act } = JSON.parse(pinnedClaims);
  const isObject = typeof act === 'object' && act !== null && !Array.isArray(act);
  return act === undefined || isObject ? act : { sub: act };
}
