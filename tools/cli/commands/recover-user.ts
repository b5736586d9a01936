import type { Command } from 'commander';
import { connectToUser, named, userCommand } from './named-user.ts';

export function addRecover(users: Command): void {
  userCommand(
    users,
    'recover',
    'give an account back to its owner, with a reset link as the only way in (asks you to confirm)',
  )
    .argument('<email>', "an address that you know is the owner's")
    .action(recover);
}

async function recover(_text: string, email: string, _options: object, command: Command): Promise<void> {
  const { admin, user, confirm, show } = await connectToUser(command);
  await confirm(
    `Recover ${user.label}`,
    `Whoever reads ${email} gets the account. Its password, one-time codes, passkeys, providers and sessions go.`,
  );
  const result = await admin.recoverUser({ userId: user.userId, email });
  const { email: address, disabled } = result.user;
  show(result, [
    `Recovered ${named(result.user).label}. Its address is now ${address}, and is verified.`,
    'Its password, one-time codes, passkeys and providers are removed, and its sessions and links have ended.',
    disabled
      ? 'No link was sent, because the user is disabled. After "baton users enable", they can ask for a reset.'
      : `A link to choose a password is on its way to ${address}.`,
  ]);
}
