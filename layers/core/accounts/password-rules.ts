import { Refusal } from '../contract/errors.ts';
import { lengthOf } from '../contract/fields.ts';
import { requireWellEncoded } from '../contract/input.ts';
import { foldUsername } from '../contract/username.ts';
import { settings } from '../platform/settings.ts';
import type { NamedAccount } from './account.ts';

/** Refuses with `weak_password`. Only new passwords are judged, so raising the minimum locks nobody out. */
export async function requireStrongPassword(
  typed: string,
  { username, email }: Pick<NamedAccount, 'username' | 'email'>,
): Promise<void> {
  requireWellEncoded('The password', typed);
  const { minPasswordLength } = settings();
  const password = typed.normalize('NFKC');
  // NFKC spells some single characters out as many.
  if (Math.min(lengthOf(password), lengthOf(typed)) < minPasswordLength) {
    throw new Refusal(
      'weak_password',
      `The password is too short. Use at least ${minPasswordLength} characters.`,
    );
  }
  if (foldUsername(password) === foldUsername(username)) {
    throw new Refusal('weak_password', 'The password is the same as the username. Choose another.');
  }
  if (email && foldUsername(password) === email) {
    throw new Refusal('weak_password', 'The password is the same as the email address. Choose another.');
  }
  // Loaded late, so that a login does not pay for the list.
  const { isCommonPassword } = await import('./common-passwords.ts');
  if (isCommonPassword(password)) {
    throw new Refusal(
      'weak_password',
      'The password is too common. Choose another, such as four random words.',
    );
  }
}
