import { isDeepStrictEqual } from 'node:util';
import type { UserEvent } from '../contract/user-event.ts';
import type { Account } from './account.ts';
import { describeUser } from './describe-user.ts';

/** A login that replaces an imported hash leaves the epoch, and is no change of password. */
const hasNewPassword = (before: Account, after: Account): boolean =>
  before.passwordHash !== after.passwordHash && before.epoch !== after.epoch;

/** What an app is told of a write. One that it could not see gives nothing, so a handler's repeat ends its own loop. */
export function userEventOf(before: Account | undefined, after: Account | undefined): UserEvent | undefined {
  if (!after)
    return before && { type: 'deleted', userId: before.userId, version: (before.mv ?? 0) + 1, user: null };
  // An outside id gets this record only to be erased. An app would welcome the user, or store them again.
  if (!before && after.deletedBy) return undefined;
  const user = describeUser(after);
  if (before && !hasNewPassword(before, after) && isDeepStrictEqual(describeUser(before), user))
    return undefined;
  return { type: before ? 'updated' : 'created', userId: after.userId, version: after.mv ?? 0, user };
}
