import type { User } from './admin.ts';

/**
 * What a function that you give to `onUserEvent` receives. An event may come twice, or after a later one.
 *
 * @example
 * export async function handler(event: UserEvent): Promise<void> {
 *   if (event.type === 'deleted') await eraseNotesOf(event.userId);
 * }
 */
export type UserEvent = {
  /** The user's id. */
  readonly userId: string;
  /** A whole number that is higher for each later change to this id, its deletion and its return included. */
  readonly version: number;
} & (
  | {
      /** `updated` means that something in `user` has changed, or the password. */
      readonly type: 'created' | 'updated';
      /** The whole user, as this change left them. */
      readonly user: User;
    }
  | {
      /** The user has been erased. */
      readonly type: 'deleted';
      /** Nothing is left of them. */
      readonly user: null;
    }
);
