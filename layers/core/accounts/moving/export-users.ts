import * as v from 'valibot';
import { actorSchema } from '../../contract/actor.ts';
import { errorName, Refusal } from '../../contract/errors.ts';
import { flag, parseInput } from '../../contract/input.ts';
import { type ExportPage, type PortableUser, RESTORED_SUFFIX } from '../../contract/moving.ts';
import { audit } from '../../platform/audit/audit.ts';
import { accountKey, nameKey } from '../../platform/table/item-keys.ts';
import { getItem, tableName } from '../../platform/table/table.ts';
import { inParallel } from '../../platform/together.ts';
import { type Account, emailOf, filedNameOf } from '../account.ts';
import { cursorSchema, listAccounts } from '../list-accounts.ts';
import type { NameItem } from '../name-claims.ts';
import { exportedMethods } from './portable-methods.ts';

const PAGE_SIZE = 500;

const requestSchema = v.strictObject({ cursor: cursorSchema, restored: flag, actor: actorSchema });

/**
 * An earlier release's signup that failed halfway left an account whose name may be another's, and which must not
 * take it on import. An account that was only renamed since the scan is read again.
 */
async function withItsName(account: Account, tableSuffix: string | undefined): Promise<Account | undefined> {
  const name = filedNameOf(account);
  if (name === undefined) return account;
  if ((await getItem<NameItem>(nameKey(name), { tableSuffix }))?.userId === account.userId) return account;
  const latest = await getItem<Account>(accountKey(account.userId), { tableSuffix });
  return latest && latest.ev !== account.ev ? withItsName(latest, tableSuffix) : undefined;
}

async function portable(
  scanned: Account,
  tableSuffix: string | undefined,
): Promise<PortableUser | undefined> {
  const account = await withItsName(scanned, tableSuffix);
  if (!account) return undefined;
  const record = {
    userId: account.userId,
    name: account.name,
    picture: account.picture,
    locale: account.locale,
    disabled: account.disabled ?? false,
    // Nobody knows whose a contested signup's claims are, and after an import a reset would keep them.
    claims: account.isContested && account.isWaiting ? {} : JSON.parse(account.claims),
    createdAt: new Date(account.createdAt).toISOString(),
    ...(await exportedMethods(account)),
  };
  if (account.username === undefined) return record;
  return {
    ...record,
    username: account.username,
    passwordHash: account.passwordHash ?? null,
    email: emailOf(account) ?? null,
    emailVerified: account.emailVerified ?? false,
    mustVerifyEmail: account.mustVerifyEmail,
  };
}

/** One page of all users, with their password hashes and the secrets of their one-time codes. */
export async function exportUsers(request: unknown): Promise<ExportPage> {
  const { cursor: start, restored, actor } = parseInput(requestSchema, request ?? {});
  const suffix = restored ? RESTORED_SUFFIX : undefined;
  const { accounts, cursor } = await listAccounts(PAGE_SIZE, start, suffix).catch((error) => {
    if (!restored || errorName(error.cause) !== 'ResourceNotFoundException') throw error;
    throw new Refusal(
      'invalid_request',
      `There is no table ${tableName()}${suffix}, or it is not active yet.`,
    );
  });
  const users = (await inParallel(accounts, (account) => portable(account, suffix))).flatMap(
    (user) => user ?? [],
  );
  audit('users_exported', { count: users.length, reason: restored ? 'restored' : undefined, actor });
  return { users, cursor };
}
