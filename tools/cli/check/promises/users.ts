import { hash } from 'bcryptjs';
import { newAccount, REFUSED, SignInForm, skipBesideAuthenticator } from '../accounts.ts';
import { expectReply } from '../api.ts';
import { newAddress, newPassword } from '../throwaway.ts';
import { getWith, refreshed } from '../tokens.ts';
import { type Promised, startSession } from '../trial.ts';
import { ensure } from '../verdict.ts';

/** The lowest, which is enough for a random password. */
const BCRYPT_COST = 4;

export const USER_PROMISES: readonly Promised[] = [
  {
    id: 'import',
    promise: 'An imported user logs in with a bcrypt hash, and keeps their id',
    async verify(trial) {
      // One text for both, so that the account is removed once, by its id.
      const userId = trial.throwaways.newOutsideId();
      const credentials = { username: userId, password: newPassword() };
      const passwordHash = await hash(credentials.password, BCRYPT_COST);
      const { results } = await trial.admin.importUsers({
        users: [{ userId, username: userId, passwordHash }],
      });
      const [result] = results;
      const reason = result?.status === 'refused' ? ` ${result.reason}` : '';
      ensure(result?.status === 'imported', `importUsers did not import a new user.${reason}`);
      const form = await SignInForm.open(trial);
      // The first login replaces the hash, so the second tries the one that Baton made.
      for (const turn of ['first', 'second']) {
        await form.expectSession(await form.logIn(credentials), userId, `an imported user's ${turn} login`);
      }
    },
  },
  {
    id: 'rename',
    promise: 'A renamed account keeps its id and its session',
    async verify(trial) {
      const { api, admin, throwaways } = trial;
      const { userId, username: former } = await newAccount(trial);
      const username = throwaways.newUsername();
      const tokens = await startSession({ ...trial, userId });
      await admin.setUsername({ userId, username });
      const { user } = await admin.findUser({ username });
      ensure(user?.userId === userId, 'The new name does not lead to the account.');
      ensure(
        !(await admin.findUser({ username: former })).user,
        'The former name still leads to an account.',
      );
      const reply = await getWith(api, await refreshed(api, tokens));
      expectReply(reply, '200', "a renamed user's token");
      ensure(reply.body.user_id === userId, `${reply.route} named another user.`);
    },
  },
  {
    id: 'login-address',
    promise: 'A verified address logs in, until it is removed',
    async verify(trial) {
      skipBesideAuthenticator(trial);
      const { userId, password } = await newAccount(trial);
      const credentials = { username: newAddress(), password };
      await trial.admin.setEmail({ userId, email: credentials.username, verified: true });
      const form = await SignInForm.open(trial);
      await form.expectSession(await form.logIn(credentials), userId, 'a verified address');
      await trial.admin.setEmail({ userId, email: null });
      expectReply(await form.logIn(credentials), REFUSED, 'a former address');
    },
  },
  {
    id: 'list-users',
    promise: 'Users can be listed page by page',
    async verify({ admin }) {
      // These may be real users, so no message names one.
      const first = await admin.listUsers({ limit: 1 });
      const second = first.cursor ? await admin.listUsers({ limit: 1, cursor: first.cursor }) : { users: [] };
      ensure(
        first.users.length <= 1 && second.users.length <= 1,
        'listUsers gave more users than its limit.',
      );
      const isRepeated = second.users.some(({ userId }) => userId === first.users[0]?.userId);
      ensure(!isRepeated, 'listUsers gave one user on two pages.');
    },
  },
];
