import { PASSWORD } from '../../support/password.ts';
import { interleave } from '../rig/measure.ts';
import { figure, printTable, withSpread } from '../rig/report.ts';
import { bodyOf, CLAIMS, loginEvent, refresher } from '../rig/requests.ts';
import { startRig } from '../rig/rig.ts';

const DELAY_MS = 5;

/**
 * Times logins and a refresh with the table near and far. A refresh is one round trip, so the time that the
 * distance adds to a login, divided by what it adds to a refresh, is the number of round trips in the login.
 */
export async function login() {
  await using rig = await startRig({ maxSessionsPerUser: 5 });
  await using loginFunction = await rig.start('login');
  await using refreshFunction = await rig.start('refresh');
  await rig.admin('createUser', { username: 'someone', password: PASSWORD, claims: CLAIMS });
  const refreshNext = refresher(await rig.sessions(10));

  let addresses = 0;
  async function logIn(device_token?) {
    const event = loginEvent('someone');
    event.body = JSON.stringify({ ...JSON.parse(event.body), device_token });
    event.requestContext.http.sourceIp = `198.18.${++addresses >> 8}.${addresses & 255}`;
    const outcome = await loginFunction.invoke(event);
    return { ...outcome, ...bodyOf(outcome) };
  }
  const { device_token } = await logIn();
  const requests = {
    'Login from a new device': () => logIn(),
    'Login from a known device': () => logIn(device_token),
    Refresh: () => refreshNext(refreshFunction),
  };

  const calls = {};
  const contenders = Object.entries(requests).flatMap(([name, request]) =>
    [0, DELAY_MS].map((delayMs) => [
      `${name} ${delayMs}`,
      async () => {
        Object.assign(rig.tableProxy, { delayMs, tableCalls: 0 });
        const { ms } = await request();
        calls[name] = rig.tableProxy.tableCalls;
        return ms;
      },
    ]),
  );
  const title = 'Round trips to the table';
  const results = await interleave(title, Object.fromEntries(contenders), { rounds: 201, warmUp: 30 });

  const added = (name) => results[`${name} ${DELAY_MS}`].median - results[`${name} 0`].median;
  const rows = Object.keys(requests).map((name) => [
    name,
    calls[name],
    ...[0, DELAY_MS].map((delayMs) => withSpread(results[`${name} ${delayMs}`], 'ms')),
    `${figure(added(name))} ms`,
    `${(added(name) / added('Refresh')).toFixed(1)}×`,
  ]);
  printTable(title, ['', 'Table calls', 'No delay', `Table ${DELAY_MS} ms away`, 'Added', 'Ratio'], rows);
}
