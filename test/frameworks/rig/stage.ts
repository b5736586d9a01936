import { createHash } from 'node:crypto';
import { afterAll } from 'vitest';
import { startChromium } from '../../browser/chromium.ts';
import { startBaton } from '../../support/baton.ts';
import { serverExamples } from './app-folder.ts';
import { startWitness } from './witness.ts';

const PROXY_SECRET = 'a secret that only the app knows';

/** Starts all that surrounds an app. `env` is the environment that the app needs. */
export async function startStage() {
  const baton = await startBaton({
    clientIpHeader: 'x-forwarded-for',
    proxySecretSha256: createHash('sha256').update(PROXY_SECRET).digest('hex'),
  });
  afterAll(baton.stop);
  const witness = await startWitness();
  return {
    baton,
    witness,
    newProfile: await startChromium(),
    example: serverExamples(baton),
    env: { BATON_PROXY_SECRET: PROXY_SECRET, WITNESS_URL: witness.url },
  };
}
