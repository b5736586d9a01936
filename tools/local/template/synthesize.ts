import { createHash, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Settings } from '../config.ts';
import { built } from '../paths.ts';
import { messageOf, StartupError } from '../startup-error.ts';
import type { Assembly } from './assembly.ts';

function cacheKey(settings: Settings): string {
  const cdk = createRequire(import.meta.url)('aws-cdk-lib/package.json');
  return createHash('sha256')
    .update(JSON.stringify([settings, cdk.version, built('.')]))
    .update(readFileSync(built('local-synth.js')))
    .digest('hex');
}

/** A thread of its own gives the CDK's memory back, and keeps the user's environment out of the template. */
async function runApp(settings: Settings): Promise<Assembly> {
  const worker = new Worker(built('local-synth.js'), { workerData: settings, env: {}, execArgv: [] });
  try {
    const [assembly] = await once(worker, 'message');
    return assembly;
  } catch (error) {
    throw new StartupError(messageOf(error));
  }
}

/** Synthesizes the app, unless the same code has done so for the same settings: it takes seconds. */
export async function synthesize(settings: Settings, cacheFolder: string, run = runApp): Promise<Assembly> {
  const file = join(cacheFolder, `${cacheKey(settings)}.json`);
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    const assembly = await run(settings);
    const draft = `${file}.${randomUUID()}`;
    mkdirSync(cacheFolder, { recursive: true });
    writeFileSync(draft, JSON.stringify(assembly));
    renameSync(draft, file);
    return assembly;
  }
}
