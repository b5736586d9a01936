// Baton calls this at least once for each change to a user, in no fixed order, and again if it throws.
import type { UserEvent } from 'baton-auth';
import { recordEvent } from './accounts.ts';
import { deleteAllNotes } from './store.ts';

export async function handler(event: UserEvent): Promise<void> {
  // This comes first, so that no note can be added behind the erasure.
  await recordEvent(event);
  // An import can bring an id back. A late or repeated deletion must spare the notes that were added since.
  if (event.type === 'deleted') await deleteAllNotes(event.userId, { addedBefore: event.version });
}
