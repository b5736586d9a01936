import { PUBLISH_AHEAD_MS } from '../../../layers/core/tokens/keys/key-list.ts';
import { FAULT_MODES } from '../../../tools/local/stand-ins/faults.ts';

/** Either side of the poll interval of `recent`, and past the hold on a refresh cookie. */
const STEPS_SECONDS = [3, 7, 45, 120];
const CYCLE = 50;

async function injectFault(world, service, turn) {
  const mode = FAULT_MODES[turn % FAULT_MODES.length];
  // A hang costs real time. Three in a row outlast the SDK's retries.
  const count = mode === 'hang' ? 3 : 1 + Math.floor(world.random() * 30);
  await world.baton.faults({ service, mode, count });
  world.failing = service;
  world.count(`Rounds with faults: ${service}`);
}

/** What happens to the service before a round, while no request is under way. */
export async function beginRound(world, round, onRevokedKeys) {
  await world.advance(world.pick(STEPS_SECONDS));
  const phase = round % CYCLE;
  if (phase === 5) {
    await world.baton.rotateKeys();
    world.count('Key rotations: scheduled');
  } else if (phase === 10) {
    // To a few rounds before the new key signs, so that tokens of both keys are about at once.
    await world.advance(PUBLISH_AHEAD_MS / 1000 - 600);
  } else if (phase === 28) {
    await world.baton.rotateKeys({ emergency: true });
    world.count('Key rotations: emergency');
    onRevokedKeys();
  }
  // Not in the minutes after an emergency: its time limit holds only while the keys can be read.
  if (phase === 8 || phase === 20) await injectFault(world, 'secretsmanager', Math.floor(round / CYCLE));
  else if (round % 3 === 1) await injectFault(world, 'dynamodb', Math.floor(round / 3));
}

export async function endRound(world) {
  await world.baton.faults({});
  if (world.failing === 'dynamodb') world.tableFailedAt = world.now();
  world.failing = undefined;
}
