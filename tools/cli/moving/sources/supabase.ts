import type { ForeignProfile } from '../../../../layers/core/contract/foreign-profile.ts';
import type { Claims } from '../../../../layers/core/contract/session.ts';
import { isObject } from '../../../input/parse-json.ts';
import { holdsSomething } from './field-meanings.ts';
import { identitiesOf, type Link } from './identities.ts';
import { profileOf } from './profile.ts';
import { parsedOrUndefined, type Row } from './row.ts';
import type { Source } from './source.ts';

/** These are listed as providers too, and have fields of their own. */
const OWN_PROVIDERS = ['email', 'phone'];

/** Users can edit their `user_metadata`, so only `app_metadata` becomes claims, less Supabase's own entries. */
function claimsOf(appMetadata: Claims): Claims | undefined {
  const { provider: _provider, providers: _providers, ...metadata } = appMetadata;
  return Object.keys(metadata).length > 0 ? { app_metadata: metadata } : undefined;
}

/** Supabase copies a provider's profile into `user_metadata`, and apps add their own under the usual names. */
function profileIn(row: Row): ForeignProfile {
  const value = row.glance('raw_user_meta_data');
  const data = typeof value === 'string' ? parsedOrUndefined(value) : value;
  if (!isObject(data)) return {};
  return {
    name: data.display_name || data.full_name || data.name,
    nameParts: [data.first_name ?? data.given_name, data.last_name ?? data.family_name],
    picture: data.avatar_url || data.picture,
    locale: data.locale,
  };
}

/** `auth.users` only names a user's providers. Their ids are in `auth.identities`, which may have been joined to it. */
function linksOf(row: Row, { provider, providers = [provider] }: Claims): Link[] {
  const joined = row
    .rows('identities')
    .map((link) => ({ provider: link.text('provider'), subject: link.text('provider_id') }));
  const named = [providers].flat().filter((name) => typeof name === 'string');
  const unjoined = named.filter((name) => !joined.some((link) => link.provider === name));
  const links = [...joined, ...unjoined.map((name) => ({ provider: name }))]
    .filter((link) => !OWN_PROVIDERS.includes(link.provider ?? ''))
    .map((link) => (link.provider?.startsWith('sso:') ? { provider: 'sso' } : link));
  if (links.some((link) => link.provider === 'sso')) row.passOver('is_sso_user');
  return links;
}

/** The rows of the table `auth.users`. */
export const supabase: Source = {
  name: 'Supabase',
  recognises: (has) => has('encrypted_password'),
  mayLack: ['second factors'],

  userOf(row) {
    const isDeleted = row.value('deleted_at') !== undefined;
    // Supabase scrambles a deleted user's address.
    const email = isDeleted ? null : (row.text('email') ?? null);
    const emailVerified = email !== null && row.time('email_confirmed_at') !== undefined;
    const appMetadata = row.object('raw_app_meta_data') ?? {};
    if (holdsSomething(row.value('factors') ?? [])) row.lose({ kind: 'second_factor', name: 'factors' });
    return {
      userId: row.required('id'),
      username: row.firstOf('email', 'phone'),
      passwordHash: row.text('encrypted_password') ?? null,
      email,
      emailVerified,
      // Supabase would not have let such a user in either.
      mustVerifyEmail: (email !== null && !emailVerified && row.has('email_confirmed_at')) || undefined,
      ...(!isDeleted && profileOf(row, profileIn(row), email)),
      disabled: isDeleted || row.isBannedUntil('banned_until'),
      claims: claimsOf(appMetadata),
      createdAt: row.time('created_at'),
      identities: identitiesOf(row, linksOf(row, appMetadata)),
    };
  },
};
