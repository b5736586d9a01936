import type { Api } from './api.ts';
import { ignore } from './ignore.ts';

/**
 * Asks Baton which sessions the cookies name. `unsupported` means that a proxy does not pass this route on, and
 * will not do so the next time either. Undefined means that no answer came.
 */
export async function askForHeldSessions(api: Api): Promise<string[] | 'unsupported' | undefined> {
  const reply = await api.get<{ session_ids: string[] }>('cookies').catch(ignore);
  if (Array.isArray(reply?.body.session_ids)) return reply.body.session_ids;
  return reply?.status === 403 || reply?.status === 404 ? 'unsupported' : undefined;
}
