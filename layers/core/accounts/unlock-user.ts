import { Refusal } from '../contract/errors.ts';
import { foldUsername } from '../contract/username.ts';
import { audit } from '../platform/audit/audit.ts';
import { settings } from '../platform/settings.ts';
import { hashUsername } from '../platform/table/item-keys.ts';
import { inBatches } from '../platform/together.ts';
import { getAccount, requireAccountIfBuiltIn } from './account-store.ts';
import { nameHashesOf } from './aliases.ts';
import { getAccountByName } from './find-by-name.ts';
import { clearGuesses } from './guessing/generation.ts';
import { clearCodeGuesses } from './guessing/limits.ts';

/** Clears the guesses at every name that the user is known by, and at their one-time codes. */
export async function unlockUser(userId: string): Promise<void> {
  const account = await getAccount(userId);
  requireAccountIfBuiltIn(userId, account);
  await inBatches(await nameHashesOf(userId, account), clearGuesses);
  if (account?.totp || account?.pendingTotp) await clearCodeGuesses(userId);
  audit('user_unlocked', { userId });
}

/** An authenticator's user may be locked out before Baton has ever learnt their id. */
export async function unlockUsername(username: string): Promise<void> {
  const account = await getAccountByName(username);
  if (settings().authenticatorArn) await clearGuesses(hashUsername(foldUsername(username)));
  else if (!account) throw new Refusal('user_not_found', 'No account has this username.');
  if (account) await unlockUser(account.userId);
  else audit('user_unlocked', {});
}
