import { audit } from '../platform/audit/audit.ts';
import { noteMassEndingInSecret } from '../tokens/keys/change-key-secret.ts';
import { recordMassEnding } from './mass-ending.ts';

/** Ends the sessions of all users without touching any of them, and gives the time up to which they began. */
export async function endEverySession(): Promise<number> {
  const endedAt = Date.now();
  // The secret comes first: authorizers count on refreshes to stop soon after the item is written.
  await noteMassEndingInSecret(endedAt);
  audit('every_session_ended', {});
  await recordMassEnding(endedAt);
  return endedAt;
}
