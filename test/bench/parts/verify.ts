import { pathToFileURL } from 'node:url';
import { CACHED_TOKENS } from '../../../layers/core/tokens/verify/token-verifier.ts';
import { built } from '../../../tools/local/paths.ts';
import { sessionCopier } from '../rig/copies.ts';
import { interleave } from '../rig/measure.ts';
import { compare } from '../rig/report.ts';
import { startRig } from '../rig/rig.ts';

const BATCH = 250;

export async function verify() {
  await using rig = await startRig();
  const copier = await sessionCopier(rig);
  // More than the cache holds, so that each is new again when its turn comes round.
  const tokens = Array.from({ length: CACHED_TOKENS + 2 * BATCH }, () => copier.tokenOf(copier.ids()));
  const BATON_VERIFIER = pathToFileURL(built('verify.js')).href;
  await using verifiers = await rig.startPeer('verifiers', 'authorizer', { BATON_VERIFIER });

  async function race(title, names, batchAt) {
    const contender = (name) => {
      let turn = 0;
      return [name, async () => (await verifiers.invoke({ name, tokens: batchAt(turn++) })).result];
    };
    const results = await interleave(title, Object.fromEntries(names.map(contender)), {
      rounds: 101,
      warmUp: 20,
    });
    return compare(title, 'µs', results);
  }
  const seen = Array.from({ length: 2000 }, (_, index) => tokens.at(-1 - (index % BATCH)));
  const unseen = (turn) => tokens.slice((turn * BATCH) % tokens.length).slice(0, BATCH);
  return [
    await race('Verify a token seen before', ['Baton', 'fast-jwt with its cache'], () => seen),
    await race('Verify a new token', ['Baton', 'jose', 'fast-jwt', 'aws-jwt-verify'], unseen),
  ];
}
