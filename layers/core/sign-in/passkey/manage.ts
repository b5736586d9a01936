import type { Account } from '../../accounts/account.ts';
import type { Passkey } from '../../accounts/methods/methods.ts';
import { requireWayIn } from '../../accounts/methods/rules.ts';
import { changeAsRead } from '../../accounts/writer/change-account.ts';
import { Refusal } from '../../contract/errors.ts';
import { hashedId } from '../../platform/hash.ts';
import type { Caller } from '../signing-in.ts';

/** A credential's own id can be too long for a URL. */
export const idOfPasskey = ({ credentialId }: Passkey): string => hashedId('passkey', credentialId);

const notFound = (): Refusal =>
  new Refusal('method_not_found', 'You have no passkey with this id. List them again.');

function indexOf({ passkeys = [] }: Account, id: string): number {
  const index = passkeys.map(idOfPasskey).indexOf(id);
  if (index < 0) throw notFound();
  return index;
}

export async function renamePasskey({ account }: Caller, id: string, name: string): Promise<void> {
  if (!account) throw notFound();
  await changeAsRead(account, (latest) => {
    const renamed = indexOf(latest, id);
    const passkeys = latest.passkeys?.map((passkey, index) =>
      index === renamed ? { ...passkey, name } : passkey,
    );
    return { set: { passkeys } };
  });
}

export async function removePasskey(caller: Caller, id: string): Promise<void> {
  if (!caller.account) throw notFound();
  await changeAsRead(caller.account, (latest) => {
    const passkeys = latest.passkeys?.toSpliced(indexOf(latest, id), 1);
    requireWayIn({ ...latest, passkeys });
    return { set: { passkeys }, by: caller.session };
  });
}
