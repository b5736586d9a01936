import { asEmailAddress } from '../../../layers/core/contract/email-address.ts';
import type { PortableUser } from '../../../layers/core/contract/moving.ts';
import { foldUsername } from '../../../layers/core/contract/username.ts';
import { FirstRows } from './first-rows.ts';
import { RowFault } from './sources/row.ts';

/** What no other user may have, by key. A verified address logs in as a name does, so the two share their keys. */
function uniquePartsOf({
  userId,
  username,
  email = username,
  emailVerified,
}: PortableUser): Map<string, string> {
  const parts = new Map<string, string>();
  const address = emailVerified && email ? asEmailAddress(email) : undefined;
  if (userId !== undefined) parts.set(`id ${userId}`, 'id');
  if (address !== undefined) parts.set(`name ${foldUsername(address)}`, 'verified address');
  if (username !== undefined) parts.set(`name ${foldUsername(username)}`, 'username');
  return parts;
}

/** Makes the first row win. At the service, batches race with each other, and a dry run writes nothing to clash with. */
export class Duplicates {
  readonly #firstRows = new FirstRows();

  /** Throws a `RowFault` if an earlier row has this user's id, name or verified address. */
  requireNew(user: PortableUser, row: number): void {
    const parts = uniquePartsOf(user);
    for (const [key, part] of parts) {
      const first = this.#firstRows.get(key);
      if (first !== undefined) throw new RowFault(`Its ${part} is a duplicate: row ${first} has it too.`);
    }
    for (const key of parts.keys()) this.#firstRows.add(key, row);
  }
}
