import { isIP } from 'node:net';
import * as v from 'valibot';
import type { Account } from '../../accounts/account.ts';
import { getAccount } from '../../accounts/account-store.ts';
import {
  listSessionsWithClaims,
  setClaims,
  setSessionClaims,
  updateClaims,
} from '../../accounts/change-claims.ts';
import { createUser, draftAccount } from '../../accounts/create-user.ts';
import { endAllSessions } from '../../accounts/cut-off.ts';
import { deleteUser } from '../../accounts/delete-user.ts';
import { describeUser } from '../../accounts/describe-user.ts';
import { setEmail } from '../../accounts/email/change-email.ts';
import { recoverUser } from '../../accounts/email/reset-password.ts';
import { getAccountByName } from '../../accounts/find-by-name.ts';
import { userIdSchema } from '../../accounts/identifiers.ts';
import { cursorSchema, listAccounts } from '../../accounts/list-accounts.ts';
import {
  disableUser,
  enableUser,
  resetSecondFactor,
  setPassword,
  setUsername,
} from '../../accounts/manage-account.ts';
import { importUsers } from '../../accounts/moving/import-users.ts';
import { requireStrongPassword } from '../../accounts/password-rules.ts';
import { setProfile, vouchedProfile } from '../../accounts/profile.ts';
import { finishPendingSweep } from '../../accounts/sweep.ts';
import { unlockUser, unlockUsername } from '../../accounts/unlock-user.ts';
import { requireResettable } from '../../accounts/username.ts';
import type { AdminActions, KeySummary, User } from '../../contract/admin.ts';
import { Refusal } from '../../contract/errors.ts';
import {
  emailSchema,
  newUsernameSchema,
  passwordSchema,
  transportSchema,
  usernameSchema,
} from '../../contract/fields.ts';
import { flag, optional, parseInput, text } from '../../contract/input.ts';
import { MAX_IMPORT_BATCH } from '../../contract/moving.ts';
import { profileChangeFields } from '../../contract/profile.ts';
import type { AdminSettings } from '../../contract/settings.ts';
import { settings } from '../../platform/settings.ts';
import { sessionAddress } from '../../platform/table/item-keys.ts';
import { endEverySession } from '../../sessions/end-every-session.ts';
import { endSession } from '../../sessions/end-sessions.ts';
import { isSessionId } from '../../sessions/session.ts';
import { getSessionData, sessionDataSchema, setSessionData } from '../../sessions/session-data.ts';
import { requireAllowedTransport } from '../../sessions/transport.ts';
import { signInForBackend } from '../../sign-in/backend/sign-in-for-backend.ts';
import { claimNamesSchema, claimsSchema } from '../../tokens/claims.ts';
import { type KeyList, summariseKeys } from '../../tokens/keys/key-list.ts';
import { readKeyList } from '../../tokens/keys/key-secret.ts';
import { revokeKeys, rotateKeys } from '../../tokens/keys/rotation.ts';
import { deliverGrant } from '../http/deliver-grant.ts';

type Action<Result> = (input: unknown) => Promise<Result>;

/** Unknown fields are refused: a misspelt `sessionId` must not widen what an action does. */
function action<Fields extends v.ObjectEntries, Result>(
  fields: Fields,
  run: (input: v.InferOutput<v.StrictObjectSchema<Fields, undefined>>) => Promise<Result>,
): Action<Result> {
  return (input) => run(parseInput(v.strictObject(fields), input));
}

const asUser = (account: Account): { user: User } => ({ user: describeUser(account) });
const asKeys = (keys: KeyList): { keys: KeySummary[] } => ({ keys: summariseKeys(keys, Date.now()) });

const userRef = { userId: userIdSchema };
const idOrName = { userId: optional(userIdSchema), username: optional(usernameSchema) };
const sessionRef = { ...userRef, sessionId: v.pipe(text, v.check(isSessionId, 'must be 32 hex digits')) };
const ipSchema = v.pipe(
  text,
  v.check((ip) => isIP(ip) !== 0 && !ip.includes('%'), 'must be an IP address'),
);

const WHOLE_SECONDS = 'must be a whole number of seconds, 1 or more';
const secondsSchema = v.pipe(v.number(WHOLE_SECONDS), v.integer(WHOLE_SECONDS), v.minValue(1, WHOLE_SECONDS));

const PAGE_SIZE = 'must be a whole number from 1 to 1000';
const limitSchema = v.pipe(
  v.number(PAGE_SIZE),
  v.integer(PAGE_SIZE),
  v.minValue(1, PAGE_SIZE),
  v.maxValue(1000, PAGE_SIZE),
);
const batchSchema = v.pipe(
  v.array(v.unknown(), 'must be a list'),
  v.maxLength(MAX_IMPORT_BATCH, `must hold at most ${MAX_IMPORT_BATCH} users`),
);

export const ACTIONS: { [Name in keyof AdminActions]: Action<Awaited<ReturnType<AdminActions[Name]>>> } = {
  startSession: action(
    {
      ...userRef,
      claims: optional(claimsSchema),
      pinnedClaims: optional(claimsSchema),
      expiresIn: optional(secondsSchema),
      transport: transportSchema,
      deviceName: optional(text),
      userAgent: optional(text),
      ip: optional(ipSchema),
      context: v.optional(v.unknown()),
      skipSecondFactor: flag,
    },
    async ({
      userId,
      claims,
      pinnedClaims,
      skipSecondFactor,
      expiresIn,
      context,
      transport = 'bearer',
      ...device
    }) => {
      requireAllowedTransport(transport);
      const user = { userId, claims, pinnedClaims, skipSecondFactor };
      return deliverGrant(await signInForBackend(user, { transport, device, expiresIn, context }));
    },
  ),
  listSessions: action(userRef, async ({ userId }) => ({ sessions: await listSessionsWithClaims(userId) })),
  endSession: action(sessionRef, async ({ userId, sessionId }) => ({
    ended: Number(await endSession(sessionAddress(userId, sessionId), 'ended_by_admin')),
  })),
  endAllSessions: action(userRef, async ({ userId }) => ({
    ended: await endAllSessions(userId, 'ended_by_admin'),
  })),
  endEverySession: action({}, async () => ({ endedAt: new Date(await endEverySession()).toISOString() })),
  setSessionClaims: action({ ...sessionRef, claims: claimsSchema }, ({ userId, sessionId, claims }) =>
    setSessionClaims(userId, sessionId, claims).then(() => ({})),
  ),
  getSessionData: action(sessionRef, async ({ userId, sessionId }) => ({
    data: await getSessionData(sessionAddress(userId, sessionId)),
  })),
  setSessionData: action({ ...sessionRef, data: sessionDataSchema }, async ({ userId, sessionId, data }) => {
    await setSessionData(sessionAddress(userId, sessionId), data);
    return {};
  }),

  createUser: action(
    {
      username: newUsernameSchema,
      password: passwordSchema,
      claims: optional(claimsSchema),
      ...profileChangeFields,
    },
    async ({ username, password, claims, ...profile }) => {
      requireResettable(username);
      await requireStrongPassword(password, { username });
      return asUser(
        await createUser({ ...draftAccount(username, claims), ...vouchedProfile(profile) }, password),
      );
    },
  ),
  findUser: action(idOrName, async (input) => {
    const account = await byIdOrName(input, getAccount, getAccountByName);
    // A ban or claims that an outage left half applied must not be reported as if they were in force.
    if (account) await finishPendingSweep(account);
    return { user: account ? describeUser(account) : null };
  }),
  listUsers: action(
    { limit: optional(limitSchema), cursor: cursorSchema },
    async ({ limit = 100, cursor }) => {
      const page = await listAccounts(limit, cursor);
      return { users: page.accounts.map(describeUser), cursor: page.cursor };
    },
  ),
  importUsers: action({ users: batchSchema, dryRun: flag }, async ({ users, dryRun = false }) => ({
    results: await importUsers(users, dryRun),
  })),
  setUsername: action({ ...userRef, username: newUsernameSchema }, ({ userId, username }) =>
    setUsername(userId, username).then(asUser),
  ),
  setEmail: action(
    { ...userRef, email: v.nullable(emailSchema), verified: flag },
    ({ userId, email, verified = false }) =>
      setEmail(userId, { email, verified: verified && email !== null }).then(asUser),
  ),
  setProfile: action({ ...userRef, ...profileChangeFields }, ({ userId, ...changes }) =>
    setProfile(userId, changes).then(asUser),
  ),
  setClaims: action({ ...userRef, claims: claimsSchema }, ({ userId, claims }) =>
    setClaims(userId, claims).then(asUser),
  ),
  updateClaims: action(
    { ...userRef, set: optional(claimsSchema), remove: optional(claimNamesSchema) },
    ({ userId, set, remove }) => {
      if (!set && !remove) throw new Refusal('invalid_request', 'Give set, remove or both.');
      return updateClaims(userId, set ?? {}, remove ?? []).then(asUser);
    },
  ),
  setPassword: action({ ...userRef, password: passwordSchema }, ({ userId, password }) =>
    setPassword(userId, password).then(asUser),
  ),
  disableUser: action(userRef, ({ userId }) => disableUser(userId).then(asUser)),
  enableUser: action(userRef, ({ userId }) => enableUser(userId).then(asUser)),
  resetSecondFactor: action({ ...userRef, everyMethod: flag }, ({ userId, everyMethod = false }) =>
    resetSecondFactor(userId, everyMethod).then(asUser),
  ),
  recoverUser: action({ ...userRef, email: emailSchema }, ({ userId, email }) =>
    recoverUser(userId, email).then(asUser),
  ),
  unlockUser: action(idOrName, (input) => byIdOrName(input, unlockUser, unlockUsername).then(() => ({}))),
  deleteUser: action(userRef, ({ userId }) => deleteUser(userId).then(() => ({}))),

  listKeys: action({}, () => readKeyList().then(asKeys)),
  rotateKeys: action({}, () => rotateKeys().then(asKeys)),
  revokeKeys: action({}, () => revokeKeys().then(asKeys)),

  listFeatures: action({}, async () => ({ features: [...settings<AdminSettings>().features] })),
};

function byIdOrName<Result>(
  { userId, username }: { userId?: string; username?: string },
  byId: (userId: string) => Promise<Result>,
  byName: (username: string) => Promise<Result>,
): Promise<Result> {
  if (userId && !username) return byId(userId);
  if (username && !userId) return byName(username);
  throw new Refusal('invalid_request', 'Give either userId or username.');
}
