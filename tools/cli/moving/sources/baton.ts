import type { PortableUser } from '../../../../layers/core/contract/moving.ts';
import { plainName } from '../losses.ts';
import { namesABan } from './field-meanings.ts';
import { fromSuperTokens } from './firebase-project.ts';
import { keyOf, RowFault } from './row.ts';
import type { Source } from './source.ts';

/** Baton's own columns, in the order in which it exports them. */
export const COLUMNS = {
  user_id: 'userId',
  username: 'username',
  password_hash: 'passwordHash',
  email: 'email',
  email_verified: 'emailVerified',
  must_verify_email: 'mustVerifyEmail',
  disabled: 'disabled',
  claims: 'claims',
  created_at: 'createdAt',
  totp: 'totp',
  passkeys: 'passkeys',
  identities: 'identities',
  name: 'name',
  picture: 'picture',
  locale: 'locale',
} as const satisfies Record<string, keyof PortableUser>;

const KEYS = new Set(Object.keys(COLUMNS).map(keyOf));

/** The service starts a reason with its own name for a field, such as `passwordHash`. */
export const withColumnName = (reason: string): string =>
  reason.replace(/^\w+/, (word) => Object.entries(COLUMNS).find(([, field]) => field === word)?.[0] ?? word);

const MAX_NAMES_SHOWN = 20;

/** An unknown field is never passed over unasked, since it might be a ban that is misspelt. */
function faultOfNames(names: readonly string[], kind: string): string | undefined {
  const unknown = names.filter((name) => !KEYS.has(keyOf(name)));
  if (unknown.length === 0) return undefined;
  const shown = unknown.flatMap((name) => plainName(name) ?? []).slice(0, MAX_NAMES_SHOWN);
  const which = shown.map((name) => `the ${kind} "${name}"`).join(' or ') || `one of its ${kind}s`;
  const ban = shown.find(namesABan);
  const skippable = shown.filter((name) => !namesABan(name)).join() || ban;
  return [
    `Baton does not know ${which}.`,
    ...(ban
      ? [`If "${ban}" marks bans, put them in a ${kind} named disabled, with true for a banned user.`]
      : []),
    `Rename a ${kind} to one of ${Object.keys(COLUMNS).join(', ')},`,
    `or leave it out with --skip-column ${skippable ? `"${skippable}"` : 'NAME'}.`,
  ].join(' ');
}

export const baton: Source = {
  name: 'Baton',
  recognises: (has) => has('username', 'password_hash', 'user_id'),

  faultOfHeader(columns) {
    const missing = ['username', 'password_hash'].find((name) => !columns.map(keyOf).includes(keyOf(name)));
    return missing ? `It has no column named ${missing}.` : faultOfNames(columns.filter(Boolean), 'column');
  },

  userOf(row, { firebaseProject }) {
    const fault = faultOfNames(row.names, 'field');
    if (fault) throw new RowFault(fault);
    const [userId, username, hash] = [
      row.id('user_id'),
      row.text('username'),
      row.text('password_hash')?.trim(),
    ];
    const email = row.text('email');
    const ofAnyId = {
      userId,
      name: row.text('name'),
      picture: row.text('picture'),
      locale: row.text('locale'),
      disabled: row.flag('disabled'),
      claims: row.object('claims'),
      createdAt: row.time('created_at'),
      // The service checks what is inside these three, and refuses a field that it does not know.
      totp: row.object('totp') as PortableUser['totp'],
      passkeys: row.list('passkeys') as PortableUser['passkeys'],
      identities: row.list('identities') as PortableUser['identities'],
    };
    if (username === undefined) {
      // An outside id has a profile, claims, a ban and one-time codes, but no account.
      if (userId !== undefined && hash === undefined && email === undefined) return ofAnyId;
      throw new RowFault('It has no username.');
    }
    if (!row.has('password_hash'))
      throw new RowFault('It has no password_hash. For an account with no password, give null.');
    return {
      ...ofAnyId,
      username,
      passwordHash: hash === undefined ? null : fromSuperTokens(hash, firebaseProject),
      email: row.has('email') ? (email ?? null) : undefined,
      emailVerified: row.flag('email_verified'),
      mustVerifyEmail: row.flag('must_verify_email'),
    };
  },
};
