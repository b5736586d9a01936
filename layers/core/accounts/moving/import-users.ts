import * as v from 'valibot';
import { asEmailAddress, isSpeltPlainly } from '../../contract/email-address.ts';
import { Refusal } from '../../contract/errors.ts';
import { emailSchema, newUsernameSchema } from '../../contract/fields.ts';
import { flag, isJsonObject, optional, parseInput, text } from '../../contract/input.ts';
import type { ImportResult } from '../../contract/moving.ts';
import { localeSchema, nameSchema, pictureSchema } from '../../contract/profile.ts';
import { hashedId } from '../../platform/hash.ts';
import { inParallel } from '../../platform/together.ts';
import { claimsSchema } from '../../tokens/claims.ts';
import { userIdSchema } from '../identifiers.ts';
import { faultOfHash } from '../password-hash.ts';
import { type MoveOutcome, moveIn, type Newcomer, tryMoveIn } from './move-in.ts';
import { importedTotp, methodFields, timeSchema } from './portable-methods.ts';

const userSchema = v.strictObject({
  userId: optional(userIdSchema),
  username: optional(newUsernameSchema),
  passwordHash: v.nullish(text),
  email: v.nullish(emailSchema),
  emailVerified: flag,
  mustVerifyEmail: flag,
  name: optional(nameSchema),
  picture: optional(pictureSchema),
  locale: optional(localeSchema),
  disabled: flag,
  claims: optional(claimsSchema),
  createdAt: optional(timeSchema),
  ...methodFields,
});

const REASONS: Record<Exclude<MoveOutcome, 'imported' | 'exists'>, string> = {
  username_taken: 'The username belongs to another account.',
  email_taken: 'Another account has verified the email address.',
  identity_taken: 'Another account has linked one of the identities.',
  methods_not_applied:
    'This user is already stored without these one-time codes, passkeys or identities, and is left as it is.',
  id_taken: 'The user id belongs to an account with another username, which is left as it is.',
  ban_not_applied:
    'This user is already stored without a ban, and is left as it is. Ban it with disableUser.',
  claims_too_large: 'The claims are too large beside those that are stored for this user id.',
};

const unfit = (reason: string): Refusal => new Refusal('invalid_request', reason);

/** The same at a rerun, which then finds the account whatever has become of its password. */
const derivedId = (username: string, passwordHash = ''): string =>
  `btu_${hashedId('import', JSON.stringify([username, passwordHash]))}`;

async function checkedUser(user: Omit<v.InferOutput<typeof userSchema>, 'totp'>): Promise<Newcomer> {
  const { userId, username, emailVerified } = user;
  if (username === undefined) {
    const needsAccount = user.passwordHash || user.email || user.passkeys?.length || user.identities?.length;
    if (userId === undefined || needsAccount) throw unfit('username is required.');
    return { ...user, userId, passwordHash: undefined };
  }
  if (user.passwordHash === undefined)
    throw unfit('passwordHash is required. Give null if there is no password.');
  if (userId === undefined && user.passkeys?.length)
    throw unfit('userId is required, since passkeys hold it.');
  const passwordHash = user.passwordHash ?? undefined;
  const fault = passwordHash === undefined ? undefined : await faultOfHash(passwordHash);
  if (fault) throw unfit(`passwordHash ${fault}.`);
  // A verified address is always written down, since it stays when the username changes.
  const email = user.email === undefined && emailVerified ? asEmailAddress(username) : user.email;
  const id = userId ?? derivedId(username, passwordHash);
  return { ...user, userId: id, passwordHash, email, emailVerified: emailVerified && Boolean(email) };
}

async function newcomerFrom(input: unknown): Promise<Newcomer> {
  if (!isJsonObject(input)) throw unfit('A user must be a JSON object.');
  const { totp, ...user } = parseInput(userSchema, input);
  const emailVerified = user.emailVerified && isSpeltPlainly(String(input.email ?? input.username));
  const newcomer = await checkedUser({ ...user, emailVerified });
  return totp ? { ...newcomer, totp: await importedTotp(newcomer.userId, totp) } : newcomer;
}

async function importUser(input: unknown, dryRun: boolean): Promise<ImportResult> {
  try {
    const newcomer = await newcomerFrom(input);
    const outcome = await (dryRun ? tryMoveIn(newcomer) : moveIn(newcomer, 'users_imported'));
    if (outcome === 'imported' || outcome === 'exists') return { status: outcome, userId: newcomer.userId };
    return { status: 'refused', reason: REASONS[outcome] };
  } catch (error) {
    if (error instanceof Refusal) return { status: 'refused', reason: error.message };
    throw error;
  }
}

/** A bad user is refused alone. An outage fails the whole call, which is safe to repeat. */
export const importUsers = (users: readonly unknown[], dryRun: boolean): Promise<ImportResult[]> =>
  inParallel(users, (user) => importUser(user, dryRun));
