import type { Profile } from '../../../../layers/core/contract/profile.ts';
import { isObject } from '../../../input/parse-json.ts';
import { plainName } from '../losses.ts';
import { lossesIn, otherAddresses, otherPhoneNumbers } from './field-meanings.ts';
import { identitiesOf, type Link } from './identities.ts';
import { profileOf } from './profile.ts';
import { Row, RowFault } from './row.ts';
import type { Source } from './source.ts';

/** Newer accounts may have their addresses, names and numbers only in this list. */
const identifiers = (row: Row, type: string): Row[] =>
  row.rows('identifiers').filter((identifier) => identifier.text('type') === type);

const valuesOf = (rows: readonly Row[]): string[] => rows.flatMap((row) => row.text('value') ?? []);

/** The provider's name for a user with a password. */
const DATABASE = 'auth0';

const linksOf = (row: Row): Link[] =>
  row.rows('identities').map((link) => ({ provider: link.text('provider'), subject: link.text('user_id') }));

/** MongoDB wraps some values, as in `{"$oid": "…"}`. */
function unwrapped(row: Row, name: string): Row {
  const value = row.value(name);
  return new Row({ [name]: isObject(value) ? Object.values(value)[0] : value });
}

function profileIn(row: Row, read: (name: string) => unknown, email: unknown): Profile {
  const foreign = {
    name: read('name'),
    nameParts: [read('given_name'), read('family_name')],
    picture: read('picture'),
    locale: read('locale'),
  };
  return profileOf(row, foreign, email, read('phone_number'));
}

/** The export of password hashes that Auth0's support makes. */
export const auth0: Source = {
  name: 'Auth0',
  recognises: (has) => has('_id'),
  mayLack: ['bans', 'links to providers', 'passkeys', 'second factors'],
  logsInByAddress: true,

  userOf(row) {
    const [emails, phones] = [identifiers(row, 'email'), valuesOf(identifiers(row, 'phone_number'))];
    const email = row.text('email') ?? valuesOf(emails)[0];
    const listedEmail = emails.find((listed) => listed.text('value')?.toLowerCase() === email?.toLowerCase());
    const username =
      row.text('username') ??
      valuesOf(identifiers(row, 'username'))[0] ??
      email ??
      row.text('phone_number') ??
      phones[0];
    if (username === undefined)
      throw new RowFault('It has no username or email or phone_number to be its username.');
    // Any dump of MongoDB has an `_id`, and would come in with no passwords.
    if (!['passwordHash', 'connection', 'tenant'].some((name) => row.has(name))) {
      throw new RowFault("It has an _id as Auth0's rows do, but no passwordHash and no connection.");
    }
    const id = row.text('alt_id') ?? unwrapped(row, '_id').required('_id');
    const user = {
      // The app knows the user by the `sub` of Auth0's tokens, which has this prefix.
      userId: id.startsWith('auth0|') ? id : `auth0|${id}`,
      username,
      passwordHash: row.text('passwordHash') ?? null,
      email: email ?? null,
      emailVerified: email !== undefined && (row.flag('email_verified') ?? listedEmail?.flag('verified')),
      ...profileIn(row, (name) => row.glance(name), email),
      disabled: row.flag('blocked'),
      createdAt: unwrapped(row, 'created_at').time('created_at'),
      identities: identitiesOf(
        row,
        linksOf(row).filter(({ provider }) => provider !== DATABASE),
      ),
    };
    row.lose(...otherAddresses(valuesOf(emails), user), ...otherPhoneNumbers(phones, user));
    return user;
  },
};

/** An import never overwrites an account, so one that came in without its password could not get it later. */
function missingPasswordFault(row: Row, links: readonly Link[], disabled: boolean | undefined): RowFault {
  const hasFactor = row
    .unread()
    .some(([name, value]) => lossesIn(name, value, {}).some(({ kind }) => kind === 'second_factor'));
  const others = links
    .filter(({ provider }) => provider !== DATABASE)
    .map(({ provider }) => `link to ${plainName(provider) ?? 'a provider'}`)
    .concat(hasFactor ? ['second factor'] : []);
  return new RowFault(
    [
      "It has a password, which this export of Auth0's leaves out. Ask Auth0's support for the export of password hashes, and import that.",
      ...(disabled ? ['This user is blocked, so ban them afterwards.'] : []),
      ...(others.length > 0 ? [`That export may lack their ${others.join(' and their ')}.`] : []),
    ].join(' '),
  );
}

/** The Management API's list of users, and the export that you can make yourself. Neither has any hashes. */
export const auth0Profiles: Source = {
  name: 'Auth0',
  recognises: (has) =>
    !has('password_hash', 'password') &&
    (has('user_id')
      ? has('identities', 'nickname', 'connection', 'logins_count', 'blocked', 'app_metadata') ||
        // Baton's own export of an outside id may have a picture too.
        (has('picture') && !has('claims', 'disabled')) ||
        (has('name') && has('email_verified') && !has('username'))
      : has('id') && has('nickname') && has('connection', 'picture')),
  mayLack: ['bans', 'passkeys', 'second factors'],
  keepsUnverified: () => true,

  userOf(row) {
    // Auth0 starts each text in its CSV with an apostrophe.
    const id = row.text('user_id') ?? row.required('id');
    const unmarked = <Value>(value: Value) =>
      id.startsWith("'") && typeof value === 'string' ? value.replace(/^'/, '') : value;
    const textOf = (name: string) => unmarked(row.text(name));
    const userId = id.replace(/^'/, '');
    const [, provider, subject] = /^([^|]+)\|(.+)$/.exec(userId) ?? [];
    if (!provider)
      throw new RowFault("Its fields are like Auth0's, but its id is not. It has no password_hash.");
    const listed = linksOf(row);
    const links = listed.length > 0 ? listed : [{ provider, subject }];
    const disabled = row.flag('blocked');
    if (links.some((link) => link.provider === DATABASE)) throw missingPasswordFault(row, links, disabled);
    const email = textOf('email') || null;
    return {
      userId,
      username: textOf('username') || email || textOf('phone_number') || userId,
      passwordHash: null,
      email,
      emailVerified: email !== null && row.flag('email_verified'),
      ...profileIn(row, (name) => unmarked(row.glance(name)), email),
      disabled,
      createdAt: new Row({ created_at: textOf('created_at') }).time('created_at'),
      identities: identitiesOf(row, links),
    };
  },
};
