import { httpEvent } from '../../support/events.ts';
import { measureRefreshWithProfile } from '../cost/usage.ts';
import { interleave, repeat } from '../rig/measure.ts';
import { compare } from '../rig/report.ts';
import { bodyOf, CLAIMS, refresher } from '../rig/requests.ts';
import { startRig } from '../rig/rig.ts';

const SESSIONS = 50;

function tokenEvent(form) {
  const event = httpEvent('POST /token', {
    body: String(new URLSearchParams(form)),
    headers: { host: 'auth.example.test', 'content-type': 'application/x-www-form-urlencoded' },
  });
  return { ...event, requestContext: { ...event.requestContext, domainName: event.headers.host } };
}

async function openAuthRefresher(instance) {
  const client = {
    grant_type: 'client_credentials',
    provider: 'bench',
    client_id: 'app',
    client_secret: 'x',
  };
  const sessions = await repeat(SESSIONS, async () => {
    const user = { user: crypto.randomUUID(), claims: JSON.stringify(CLAIMS) };
    return bodyOf(await instance.invoke(tokenEvent({ ...client, ...user })));
  });
  return refresher(sessions, (token) => tokenEvent({ grant_type: 'refresh_token', refresh_token: token }));
}

export async function refresh() {
  await using rig = await startRig();
  await using baton = await rig.start('refresh');
  await using openAuth = await rig.startPeer('openauth', 'refresh');
  const refreshBaton = refresher(await rig.sessions(SESSIONS));
  const refreshOpenAuth = await openAuthRefresher(openAuth);
  // OpenAuth signs with ES256, which is quicker to sign than Baton's default and slower to verify.
  await using ecRig = await startRig({ signingAlgorithm: 'ES256' });
  await using ecBaton = await ecRig.start('refresh');
  const refreshEcBaton = refresher(await ecRig.sessions(SESSIONS));
  const contenders = {
    Baton: async () => (await refreshBaton(baton)).ms,
    OpenAuth: async () => (await refreshOpenAuth(openAuth)).ms,
    'Baton with ES256': async () => (await refreshEcBaton(ecBaton)).ms,
  };

  const panels = [];
  for (const [delayMs, warmUp] of [
    [0, 1000],
    [5, 10],
  ]) {
    for (const { tableProxy } of [rig, ecRig]) tableProxy.delayMs = delayMs;
    const title = `Refresh, table ${delayMs} ms away`;
    const results = await interleave(title, contenders, { rounds: 301, warmUp });
    panels.push(compare(title, 'ms', results));
  }
  for (const name of ['Baton', 'OpenAuth']) {
    rig.tableProxy.tableCalls = 0;
    await contenders[name]();
    console.log(`Table calls in a refresh by ${name}: ${rig.tableProxy.tableCalls}`);
  }
  const { tableCalls, writeUnits } = await measureRefreshWithProfile();
  console.log(
    `With a name and an address in profileClaims: ${tableCalls} table call, ${writeUnits} write unit`,
  );
  return panels;
}
