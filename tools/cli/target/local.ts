import { actionsOver } from '../../../client/admin/actions.ts';
import { AdminError } from '../../../client/admin/error.ts';
import type { AdminActions } from '../../../layers/core/contract/admin.ts';

const DEADLINE_MS = 40_000;

/** The admin actions of the local runner at this origin. */
export function localAdmin(origin: string): AdminActions {
  return actionsOver(async (body) => {
    try {
      const reply = await fetch(`${origin}/_local/admin`, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
        redirect: 'manual',
        signal: AbortSignal.timeout(DEADLINE_MS),
      });
      return await reply.text();
    } catch {
      throw new AdminError(
        'temporarily_unavailable',
        `No local runner answers at ${origin}. Start it with "npx baton dev", or give its port with --port.`,
      );
    }
  });
}
