import { InputError } from '../../../input/input-error.ts';
import { identitiesOf } from './identities.ts';
import { profileOf } from './profile.ts';
import { RowFault } from './row.ts';
import type { Source } from './source.ts';

/** The provider's name for an account with a password. */
const CREDENTIAL = 'credential';

export const BETTER_AUTH_ADVICE = `Better Auth keeps users and their passwords in two tables. Join them into one row for each user, and import the result: select u.*, (select json_agg(json_build_object('providerId', a."providerId", 'accountId', a."accountId", 'password', a.password)) from account a where a."userId" = u.id) as accounts from "user" u`;

/** The table `user`, with each user's rows of the table `account` or just their password. */
export const betterAuth: Source = {
  name: 'Better Auth',
  recognises: (has) =>
    !has('password_hash') &&
    ['id', 'name', 'emailVerified'].every((name) => has(name)) &&
    has('createdAt', 'image'),
  logsInByAddress: true,
  keepsUnverified: () => true,

  userOf(row) {
    // An import never overwrites an account, so one that came in without its password could not get it later.
    if (!row.has('accounts') && !row.has('password')) throw new InputError(BETTER_AUTH_ADVICE);
    const accounts = row.has('accounts') ? row.rows('accounts') : [row];
    const isLink = (provider: string | undefined) => provider !== undefined && provider !== CREDENTIAL;
    const links = accounts
      .map((account) => ({ provider: account.text('providerId'), subject: account.text('accountId') }))
      .filter(({ provider }) => isLink(provider));
    // A plain join has a row for each account, and the first would win.
    if (!row.has('accounts') && links.length > 0) throw new InputError(BETTER_AUTH_ADVICE);
    const passwordHash = [row, ...accounts].flatMap((account) => account.text('password') ?? [])[0] ?? null;
    if (passwordHash === null && accounts.some((account) => account.text('providerId') === CREDENTIAL)) {
      throw new RowFault(
        'It has a credential account, but not its password. Export that column of the table account too, or remove that account from the row.',
      );
    }
    const email = row.text('email') ?? null;
    const hasEnd = row.value('banExpires') !== undefined;
    row.passOver('banReason');
    return {
      userId: row.required('id'),
      username: row.firstOf('username', 'email'),
      passwordHash,
      email,
      emailVerified: email !== null && row.flag('emailVerified'),
      ...profileOf(row, { name: row.glance('name'), picture: row.glance('image') }, email),
      disabled: row.flag('banned') && (!hasEnd || row.isBannedUntil('banExpires')),
      createdAt: row.time('createdAt'),
      identities: identitiesOf(row, links),
    };
  },
};
