import { asEmailAddress } from '../../../layers/core/contract/email-address.ts';
import type { PortableUser } from '../../../layers/core/contract/moving.ts';
import { foldUsername } from '../../../layers/core/contract/username.ts';
import { FirstRows } from './first-rows.ts';
import { RowFault } from './sources/row.ts';

/** Makes the first row win. At the service, batches race, and a dry run writes nothing to clash with. */
export class Duplicates {
  readonly #ids = new FirstRows();
  readonly #names = new FirstRows();
  readonly #addresses = new FirstRows();

  /** Throws a `RowFault` if an earlier row has this user's id, name or verified address. */
  requireNew({ userId, username, email = username, emailVerified }: PortableUser, row: number): void {
    const name = username && foldUsername(username);
    const address = emailVerified && email ? asEmailAddress(email) : undefined;
    refuseIfIn(this.#ids, userId, 'Its id is a duplicate of that in');
    refuseIfIn(this.#names, name, 'Its username is a duplicate of that in');
    refuseIfIn(this.#addresses, address, 'Its verified address is a duplicate of that in');
    // Only this way round, as at the service: a name never keeps out the address's proven owner.
    refuseIfIn(this.#addresses, name, 'Its username is the verified address of the user in');
    if (userId) this.#ids.add(userId, row);
    if (name) this.#names.add(name, row);
    if (address) this.#addresses.add(address, row);
  }
}

function refuseIfIn(firstRows: FirstRows, key: string | undefined, clash: string): void {
  const first = key && firstRows.get(key);
  if (first) throw new RowFault(`${clash} row ${first}.`);
}
