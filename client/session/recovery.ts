import type { AccessToken } from './access-token.ts';
import type { CookieCheck } from './cookie-check.ts';
import { hasNewKey, type Lease } from './lease.ts';
import type { Refresher } from './refresh.ts';
import { createRefreshAllowance } from './refresh-allowance.ts';
import type { Refusal } from './refusal.ts';
import type { Store } from './store.ts';

/** One that someone else made for another reason, and one for each of two revocations in quick succession. */
const MAX_REFRESHES = 3;
/** The waits double, since each repeat may reach a handler that gives the gateway's reply itself. */
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 4000;

/** What one call does about its refusals. Each method takes the lease of the token that the request went with. */
export interface Recovery {
  /** Refreshes or waits, and says whether to send the request again. */
  prepare(sent: Lease | undefined, refusal: Refusal, isRepeatable: boolean): Promise<boolean>;
  noteAdmitted(sent: Lease | undefined): void;
}

/** `route` is the same for calls that will fare alike. */
export type BeginRecovery = (route: string, onWait?: () => void) => Recovery;

interface Parts {
  readonly store: Store;
  readonly accessToken: AccessToken;
  readonly refresher: Refresher;
  readonly cookieCheck: CookieCheck;
}

export function createRecovery({ store, accessToken, refresher, cookieCheck }: Parts): BeginRecovery {
  const allowance = createRefreshAllowance();
  let admittedLeaseId: string | undefined;

  return (route, onWait) => {
    let refusals = 0;
    let refreshes = 0;
    let waits = 0;

    function remedyFor(sent: Lease | undefined, refusal: Refusal): 'wait' | 'refresh' | 'none' {
      const isFirst = refusals === 1;
      // If the token has worked before, something has changed since, and waiting would not mend that.
      if (sent && hasNewKey(sent) && !(isFirst && sent.id === admittedLeaseId)) return 'wait';
      // A token made after the refusal, with a key that everyone knows, is the best that there is.
      if ((!isFirst && sent?.retryFor === 0) || refreshes === MAX_REFRESHES) return 'none';
      const isExempt = refusal === 'unauthorized' || refreshes > 0 || sent?.id !== accessToken.leaseId();
      return isExempt || allowance.claim(route, sent?.id) ? 'refresh' : 'none';
    }

    function refresh(sent: Lease | undefined): Promise<unknown> {
      refreshes++;
      return refresher.refresh(sent?.id, 'refusal');
    }

    function wait(): Promise<unknown> {
      onWait?.();
      const waitMs = Math.min(FIRST_WAIT_MS * 2 ** waits++, LONGEST_WAIT_MS);
      // Another tab may sign the user out meanwhile.
      return new Promise((resolve) => setTimeout(resolve, waitMs)).then(store.read);
    }

    return {
      async prepare(sent, refusal, isRepeatable) {
        refusals++;
        const remedy = remedyFor(sent, refusal);
        if (remedy === 'none' || (remedy === 'wait' && !isRepeatable)) return false;
        try {
          await (remedy === 'wait' ? wait() : refresh(sent));
          await cookieCheck.confirm();
          return isRepeatable;
        } catch (error) {
          // An outage must not pass for a refusal. In any other case the app needs the reply more than this error.
          if (refusal !== 'possible' && isRepeatable) throw error;
          return false;
        }
      },
      noteAdmitted(sent) {
        admittedLeaseId = sent?.id;
        allowance.forgive(route);
      },
    };
  };
}
