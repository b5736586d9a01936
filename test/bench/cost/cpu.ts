import { JWKS_PATH } from '../../../layers/core/contract/well-known.ts';
import { httpEvent } from '../../support/events.ts';
import { PASSWORD } from '../../support/password.ts';
import { sessionCopier } from '../rig/copies.ts';
import { fillTable } from '../rig/fill-table.ts';
import { mean, progress, repeat } from '../rig/measure.ts';
import { assertAdmitted, authorizerEvent, bodyOf, loginEvent, refresher } from '../rig/requests.ts';
import { startRig } from '../rig/rig.ts';

const CALLS = 1000;

/** The mean CPU time of each operation in a warm instance, over TLS, and its function's memory size. */
export async function measureCpu() {
  await using rig = await startRig({ tls: true });
  await rig.admin('createUser', { username: 'user', password: PASSWORD });
  const refreshNext = refresher(await rig.sessions(10));
  const copier = await sessionCopier(rig);
  const copies = Array.from({ length: CALLS }, () => copier.ids());
  await fillTable(rig.table, CALLS, (index) => copier.itemOf(copies[index]));
  const events = copies.map((ids) => authorizerEvent(copier.tokenOf(ids)));

  async function send(instance, event, check = bodyOf) {
    const outcome = await instance.invoke(event);
    check(outcome);
    return outcome;
  }
  // Every token is new to the instance, which is the dearer case.
  const authorize = (instance, turn) => send(instance, events[turn], assertAdmitted);
  async function poll(instance, turn) {
    await instance.stopClockAt(Date.now() + 5000 * turn);
    return authorize(instance, 0);
  }
  const WORK = {
    login: ['login', 20, (instance) => send(instance, loginEvent('user'))],
    refresh: ['refresh', CALLS, refreshNext],
    authorizer: ['authorizer', CALLS, authorize],
    middy: ['authorizer', CALLS, (instance, turn) => send(instance, events[turn]), 'middy-handler'],
    strict: ['strict', CALLS, authorize],
    poll: ['recent', 50, poll],
    jwks: ['jwks', 50, (instance) => send(instance, httpEvent(`GET ${JWKS_PATH}`))],
    renewal: ['publish-keys', 50, (instance) => instance.invoke({})],
  };

  const measured = {};
  for (const [operation, [name, count, work, peer]] of Object.entries(WORK)) {
    progress(`CPU time: ${operation}`);
    await using instance = await (peer ? rig.startPeer(peer, name) : rig.start(name));
    const warm = (await repeat(count, (turn) => work(instance, turn))).slice(count / 2);
    measured[operation] = { cpuMs: mean(warm.map(({ cpuMs }) => cpuMs)), memoryMb: rig.specs[name].memoryMb };
  }
  return measured;
}
