import type { Claims } from '../../../../layers/core/contract/session.ts';
import type { Row } from './row.ts';
import type { Source } from './source.ts';

/** Baton's bans have no end, so one that is still running becomes a lasting one. */
function isBanned(row: Row): boolean {
  if (row.text('banned_until') === 'infinity') return true;
  const until = row.time('banned_until');
  return until !== undefined && Date.parse(until) > Date.now();
}

/** Users can edit their `user_metadata`, so only `app_metadata` comes along, less Supabase's own entries. */
function claimsOf(row: Row): Claims | undefined {
  const { provider: _provider, providers: _providers, ...metadata } = row.object('raw_app_meta_data') ?? {};
  return Object.keys(metadata).length > 0 ? { app_metadata: metadata } : undefined;
}

/** The rows of the table `auth.users`. */
export const supabase: Source = {
  name: 'Supabase',
  telltales: ['encrypted_password'],

  userOf(row) {
    const isDeleted = row.value('deleted_at') !== undefined;
    // Supabase scrambles a deleted user's address.
    const email = isDeleted ? null : (row.text('email') ?? null);
    const emailVerified = email !== null && row.time('email_confirmed_at') !== undefined;
    return {
      userId: row.required('id'),
      username: row.firstOf('email', 'phone'),
      passwordHash: row.text('encrypted_password') ?? null,
      email,
      emailVerified,
      // Supabase would not have let such a user in either.
      mustVerifyEmail: (email !== null && !emailVerified && row.has('email_confirmed_at')) || undefined,
      disabled: isDeleted || isBanned(row),
      claims: claimsOf(row),
      createdAt: row.time('created_at'),
    };
  },
};
