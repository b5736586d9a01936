import type { Command } from 'commander';
import type { User } from '../../../layers/core/contract/admin.ts';
import { counted } from '../terminal/output.ts';
import { connectToUser, userCommand } from './named-user.ts';

export function addResetSecondFactor(users: Command): void {
  userCommand(
    users,
    'reset-second-factor',
    "turn a user's one-time codes off and end their sessions (asks you to confirm)",
  )
    .option('--every-method', 'also remove their passkeys and unlink their providers')
    .action(reset);
}

/** What a user has besides a password, or undefined if nothing. */
export function methodsOf({ methods }: User): string | undefined {
  if (!methods) return undefined;
  const { totp, passkeys, providers } = methods;
  return [totp && 'one-time codes', passkeys > 0 && counted(passkeys, 'passkey'), ...providers]
    .filter(Boolean)
    .join(', ');
}

async function reset(_text: string, options: { everyMethod?: boolean }, command: Command): Promise<void> {
  const { admin, user, confirm, show } = await connectToUser(command);
  const { everyMethod } = options;
  const loss = everyMethod
    ? 'They lose their one-time codes, passkeys and providers, so they need a password to sign in.'
    : 'They can then sign in with no one-time code.';
  await confirm(`Reset the second factor of ${user.label}`, `${loss} All their sessions end.`);
  const result = await admin.resetSecondFactor({ userId: user.userId, everyMethod });
  show(result, [
    `Reset the second factor of ${user.label} and ended their sessions.`,
    `Before  ${(user.stored && methodsOf(user.stored)) ?? '-'}`,
    `Now     ${methodsOf(result.user) ?? '-'}`,
    ...(everyMethod ? ['If they have no password, give them one with "baton users set-password".'] : []),
  ]);
}
