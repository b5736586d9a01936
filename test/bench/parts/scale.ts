import { PASSWORD } from '../../support/password.ts';
import { sessionCopier } from '../rig/copies.ts';
import { fillTable } from '../rig/fill-table.ts';
import { interleave, repeat } from '../rig/measure.ts';
import { compare } from '../rig/report.ts';
import { bodyOf, CLAIMS, loginEvent, refresher } from '../rig/requests.ts';
import { startRig } from '../rig/rig.ts';

const USERS = 50;
const SESSIONS_PER_USER = 4;

/** A stack whose table holds this many sessions: a few real ones, and copies of one under other keys. */
async function stackWith(count, cleanup) {
  const rig = cleanup.use(await startRig());
  await repeat(USERS, (user) =>
    rig.admin('createUser', { username: `user${user}`, password: PASSWORD, claims: CLAIMS }),
  );
  const refreshNext = refresher(await rig.sessions(USERS));
  const { ids, itemOf } = await sessionCopier(rig);
  await fillTable(rig.table, count - USERS - 1, (index) =>
    itemOf(ids(`u${Math.floor(index / SESSIONS_PER_USER)}`)),
  );

  const [login, refresh] = [cleanup.use(await rig.start('login')), cleanup.use(await rig.start('refresh'))];
  let logins = 0;
  return {
    Refresh: async () => (await refreshNext(refresh)).ms,
    async Login() {
      const outcome = await login.invoke(loginEvent(`user${logins++ % USERS}`));
      bodyOf(outcome);
      return outcome.ms;
    },
  };
}

export async function scale() {
  await using cleanup = new AsyncDisposableStack();
  const [small, large] = [await stackWith(10_000, cleanup), await stackWith(100_000, cleanup)];
  const ROUNDS = { Refresh: { rounds: 501, warmUp: 500 }, Login: { rounds: 101, warmUp: USERS } };
  for (const [work, rounds] of Object.entries(ROUNDS)) {
    const title = `${work} by the number of stored sessions`;
    const results = await interleave(title, { '100,000': large[work], '10,000': small[work] }, rounds);
    compare(title, 'ms', results);
  }
}
