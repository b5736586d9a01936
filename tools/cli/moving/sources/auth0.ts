import { isObject } from '../../../input/parse-json.ts';
import { Row, RowFault } from './row.ts';
import type { Source } from './source.ts';

/** Newer accounts may have their address and name only in this list. */
function identifier(row: Row, type: string): Row | undefined {
  const list = row.value('identifiers');
  const found = Array.isArray(list) ? list.find((item) => isObject(item) && item.type === type) : undefined;
  return found && new Row(found);
}

/** MongoDB wraps some values, as in `{"$oid": "…"}`. */
function unwrapped(row: Row, name: string): Row {
  const value = row.value(name);
  return new Row({ [name]: isObject(value) ? Object.values(value)[0] : value });
}

/** The export of password hashes that Auth0's support makes. */
export const auth0: Source = {
  name: 'Auth0',
  telltales: ['_id'],

  userOf(row) {
    const listedEmail = identifier(row, 'email');
    const email = row.text('email') ?? listedEmail?.text('value');
    const username =
      row.text('username') ??
      identifier(row, 'username')?.text('value') ??
      email ??
      row.text('phone_number') ??
      identifier(row, 'phone_number')?.text('value');
    if (username === undefined)
      throw new RowFault('It has no username or email or phone_number to be its username.');
    // Any dump of MongoDB has an `_id`, and would come in with no passwords.
    if (!['passwordHash', 'connection', 'tenant'].some((name) => row.has(name))) {
      throw new RowFault("It has an _id as Auth0's rows do, but no passwordHash and no connection.");
    }
    const id = row.text('alt_id') ?? unwrapped(row, '_id').required('_id');
    return {
      // The app knows the user by the `sub` of Auth0's tokens, which has this prefix.
      userId: id.startsWith('auth0|') ? id : `auth0|${id}`,
      username,
      passwordHash: row.text('passwordHash') ?? null,
      email: email ?? null,
      emailVerified: email !== undefined && (row.flag('email_verified') ?? listedEmail?.flag('verified')),
      disabled: row.flag('blocked'),
      createdAt: unwrapped(row, 'created_at').time('created_at'),
    };
  },
};
