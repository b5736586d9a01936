import { expect, test } from 'vitest';
import { json } from '../../../../tools/local/loopback.ts';
import { withEmail } from '../../../support/mail.ts';
import { useSignInService } from '../../../support/sign-in-steps.ts';
import { playSeeded, SEED, sizeOfRun } from '../seeded-run.ts';
import { history, TOUR } from './history.ts';
import { play } from './play.ts';
import { skipSdk } from './table.ts';

const { count, isFull, timeout } = sizeOfRun(54);

const SET_UPS = [{}, { required: true }, { required: true, verifyByCode: true }].flatMap((proof) => [
  proof,
  { ...proof, signInByCode: { signUp: true } },
]);

/** Each must succeed this often, since a check that no history reaches proves nothing. */
const ENOUGH = 2;
const DEEDS = [
  ...['signup', 'signup by a code', 'signup by a provider', 'first login by a mailed code'],
  ...['a password', 'a passkey', 'a provider', 'a mailed code'].flatMap((way) => [
    `login by ${way}`,
    `reauthentication by ${way}`,
  ]),
  ...['login with a one-time code', 'login with a recovery code', 'reauthentication by a second factor'],
  ...['passkey added', 'passkey removed', 'provider linked', 'provider unlinked'],
  ...['codes turned on', 'codes turned off', 'recovery codes replaced'],
  ...['verification by a link', 'change of address by a link', 'change of address by a code'],
  ...[
    'reset',
    'reset with remove_methods',
    'change of password',
    'takeover by a reset',
    'takeover by a mailed code',
  ],
  ...['logout of all', 'other devices ended', 'device ended', 'session stolen', 'theft found by a replay'],
  ...['endAllSessions', 'endEverySession', 'setEmail', 'recoverUser'],
  ...['link to verify', 'link to reset', 'code_token', 'mfa_token', 'hand-over code', 'challenge'].map(
    (kind) => `${kind} used later`,
  ),
  ...['link to verify', 'code_token', 'mfa_token'].map((kind) => `${kind} refused later`),
  ...['refusal of a code in another session', 'recovery from the thief', 'recovery from the stranger'],
  ...['return with no help', 'return by recoverUser', 'reset after a fight'],
];

const { service, provider, send, handOver, newPasskey } = useSignInService({
  signInHookArn: 'arn:aws:lambda:us-east-1:000000000000:function:hook',
});

const hook = ({ event, context }) => (event === 'signup' ? { claims: { team: context } } : {});

test('after a recovery nobody but the owner has a way in, and the owner always gets back', {
  timeout,
}, async ({ annotate, onTestFinished }) => {
  const { table } = service;
  onTestFinished(skipSdk(table));
  service.intercept((call, proceed) => (call.service === 'lambda' ? json(200, hook(call.input)) : proceed()));
  const reached = {};
  for (const [index, setUp] of SET_UPS.entries()) {
    await service.deploy(withEmail(setUp));
    const share = Math.ceil((count - index) / SET_UPS.length);
    const run = {
      service,
      histories: history,
      examples: [TOUR],
      count: share,
      seed: SEED + index,
      reached,
    };
    await playSeeded(run, (steps, note) => {
      provider.exchanges.length = 0;
      return play(steps, { service, table, send, handOver, newPasskey, setUp, note });
    });
  }
  await annotate(JSON.stringify(reached));
  if (isFull) expect(DEEDS.filter((deed) => !(reached[deed] >= ENOUGH))).toEqual([]);
});
