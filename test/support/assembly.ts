import { createRequire } from 'node:module';
import { join } from 'node:path';
import { built } from '../../tools/local/paths.ts';
import { synthesize } from '../../tools/local/template/synthesize.ts';

const CACHE = join(import.meta.dirname, '../../node_modules/.cache/baton');

/** The runner's own thread would load the CDK again for each synth, which takes longer than the synth. */
const inThisThread = async (settings) =>
  createRequire(import.meta.url)(built('local-synth.js')).synthesizeApp(structuredClone(settings));

/** The app's template for these settings. Tests that use the same settings share one synth. */
export const assemblyFor = (settings) =>
  // A benchmark measures this process, and must not find the CDK in it.
  synthesize(settings, CACHE, process.env.VITEST ? inThisThread : undefined);
