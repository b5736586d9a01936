import { interleave } from '../rig/measure.ts';
import { compare } from '../rig/report.ts';
import { assertAdmitted, authorizerEvent, bodyOf, refresher } from '../rig/requests.ts';
import { startRig } from '../rig/rig.ts';

const ROUNDS = { rounds: 41, warmUp: 2 };

/** From the import of a bundle in a fresh process to its first answer. */
const coldStart = (start, firstRequest) => async () => {
  await using instance = await start();
  return (await firstRequest(instance)).ms;
};

const checked = (event, check) => async (instance) => {
  const outcome = await instance.invoke(event);
  check(outcome);
  return outcome;
};

/** Every call goes over TLS, as on AWS: a first handshake is a large part of any cold start. */
export async function cold() {
  await using rig = await startRig({ tls: true });
  const sessions = await rig.sessions(1);
  const authorize = checked(authorizerEvent(sessions[0].access_token), assertAdmitted);
  const peer = (name) => coldStart(() => rig.startPeer(name, 'authorizer'), authorize);

  const authorizers = {
    Baton: coldStart(() => rig.start('authorizer'), authorize),
    'aws-jwt-verify': peer('aws-jwt-verify-authorizer'),
    'jose with the SDK': peer('jose-sdk-authorizer'),
    'the key fetch alone': coldStart(() => rig.startPeer('one-request', 'authorizer'), checked({}, bodyOf)),
  };
  const refreshes = {
    Baton: coldStart(() => rig.start('refresh'), refresher(sessions)),
    'one SDK UpdateItem': coldStart(() => rig.startPeer('one-update', 'refresh'), checked({}, bodyOf)),
  };
  return [
    compare('Authorizer cold start', 'ms', await interleave('Cold authorizer', authorizers, ROUNDS)),
    compare('Refresh cold start', 'ms', await interleave('Cold refresh', refreshes, ROUNDS)),
  ];
}
