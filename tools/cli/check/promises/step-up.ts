import { newAccount, REFUSED, skipBesideAuthenticator } from '../accounts.ts';
import { expectReply } from '../api.ts';
import { skipWithout } from '../features.ts';
import { expectAmr, postAs, signInOf, untilNextSecond } from '../sign-in.ts';
import { newPassword } from '../throwaway.ts';
import { refreshed } from '../tokens.ts';
import { type Promised, startSession } from '../trial.ts';
import { ensure } from '../verdict.ts';

export const STEP_UP_PROMISES: readonly Promised[] = [
  {
    id: 'auth-time',
    promise: 'A refresh does not renew the time of the sign-in',
    async verify(trial) {
      await skipWithout(trial, 'stepUp');
      const tokens = await startSession(trial);
      await untilNextSecond();
      const isKept = signInOf(await refreshed(trial.api, tokens)).authTime === signInOf(tokens).authTime;
      ensure(isKept, 'A refresh changed auth_time.');
    },
  },
  {
    id: 'reauthenticate',
    promise: 'The right password renews the time of the sign-in, and a wrong one does not',
    async verify(trial) {
      await skipWithout(trial, 'stepUp');
      skipBesideAuthenticator(trial);
      const { userId, password } = await newAccount(trial);
      const first = await startSession({ ...trial, userId });
      const { authTime } = signInOf(first);
      await untilNextSecond();

      const wrong = await postAs(trial, first, '/auth/reauthenticate', { password: newPassword() });
      expectReply(wrong, REFUSED, 'a wrong password');
      const second = await refreshed(trial.api, first);
      ensure(signInOf(second).authTime === authTime, 'A wrong password changed auth_time.');

      expectReply(
        await postAs(trial, second, '/auth/reauthenticate', { password, context: trial.context }),
        '204',
        'the right password',
      );
      const third = await refreshed(trial.api, second);
      ensure(signInOf(third).authTime > authTime, 'The right password did not renew auth_time.');
      ensure(third.sessionId === first.sessionId, 'Reauthenticating changed the session.');
      expectAmr(third, 'pwd', 'the right password');
    },
  },
  {
    id: 'self-delete',
    promise: 'A user can delete their account, and that ends their session',
    async verify(trial) {
      await skipWithout(trial, 'selfDelete');
      const { api, admin } = trial;
      const { userId } = await newAccount(trial);
      const { accessHeader: headers } = await startSession({ ...trial, userId });
      expectReply(await api.send('DELETE', '/auth/account', { headers }), '204', 'a recent sign-in');
      ensure(!(await admin.findUser({ userId })).user, 'The deleted account is still stored.');
      ensure(
        (await admin.listSessions({ userId })).sessions.length === 0,
        'The deleted account still has a session.',
      );
    },
  },
];
