import { isObject } from '../../../input/parse-json.ts';
import { type Api, expectReply } from '../api.ts';
import { getWith, presenting, refreshed, sendRefresh, type Tokens } from '../tokens.ts';
import { type Promised, startSession } from '../trial.ts';
import { ensure } from '../verdict.ts';

export const SESSION_PROMISES: readonly Promised[] = [
  {
    id: 'devices',
    promise: 'The device list shows the current session',
    async verify(trial) {
      const tokens = await startSession(trial);
      const reply = await getWith(trial.api, tokens, '/auth/sessions');
      expectReply(reply, '200', 'a good token');
      const sessions = Array.isArray(reply.body.sessions) ? reply.body.sessions.filter(isObject) : [];
      const current = sessions.find((session) => session.current === true);
      ensure(
        current?.session_id === tokens.sessionId,
        `${reply.route} does not mark this session as current.`,
      );
    },
  },
  {
    id: 'claims',
    promise: 'New claims arrive with the next refresh',
    async verify(trial) {
      const { api, admin, userId } = trial;
      const before = await startSession(trial);
      await admin.setClaims({ userId, claims: { baton_check: true } });
      const reply = await getWith(api, await refreshed(api, before));
      expectReply(reply, '200', 'a good token');
      const { claims } = reply.body;
      ensure(isObject(claims) && claims.baton_check === true, `${reply.route} shows the old claims.`);
    },
  },
  {
    id: 'logout',
    promise: 'Logout ends the session, and may be repeated',
    async verify(trial) {
      const tokens = await startSession(trial);
      for (const turn of ['a logout', 'a second logout']) {
        expectReply(await trial.api.send('POST', '/auth/logout', presenting(tokens)), '204', turn);
      }
      await expectEnded(trial.api, tokens, 'after logout');
    },
  },
  {
    id: 'ban',
    promise: "A ban ends the user's sessions",
    async verify(trial) {
      const { api, admin, throwaways } = trial;
      const userId = throwaways.newOutsideId();
      const tokens = await startSession({ ...trial, userId });
      await admin.disableUser({ userId });
      await expectEnded(api, tokens, 'after a ban');
    },
  },
];

async function expectEnded(api: Api, tokens: Tokens, when: string): Promise<void> {
  expectReply(await sendRefresh(api, tokens), '401 invalid_grant revoked', `the refresh token ${when}`);
  expectReply(await getWith(api, tokens), '401', `the access token ${when}`);
}
