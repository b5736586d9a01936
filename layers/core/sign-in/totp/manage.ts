import { changeAsRead } from '../../accounts/writer/change-account.ts';
import { Refusal } from '../../contract/errors.ts';
import type { Caller } from '../signing-in.ts';
import { newRecoveryCodes } from './recovery-codes.ts';

const notOn = (): Refusal => new Refusal('method_not_found', 'One-time codes are not on for this account.');

export async function replaceRecoveryCodes(caller: Caller): Promise<string[]> {
  if (!caller.account) throw notOn();
  const { codes, recoveryHashes } = newRecoveryCodes();
  await changeAsRead(caller.account, ({ totp }) => {
    if (!totp) throw notOn();
    const set = { totp: { ...totp, recoveryHashes }, pendingTotp: undefined };
    return { set, event: 'recovery_codes_replaced', by: caller.session };
  });
  return codes;
}

export async function turnOffCodes(caller: Caller): Promise<void> {
  if (!caller.account?.totp) return;
  await changeAsRead(caller.account, () => ({
    set: { totp: undefined, pendingTotp: undefined },
    by: caller.session,
  }));
}
