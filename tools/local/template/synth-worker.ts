// Runs in a worker thread: synthesizes the real app with the settings in `workerData`.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parentPort, workerData } from 'node:worker_threads';
import { App } from 'aws-cdk-lib';
import cdkJson from '../../../cdk.json' with { type: 'json' };
import { createBatonStack } from '../../../infra/baton-stack.ts';
import type { Settings } from '../config.ts';
import type { Assembly } from './assembly.ts';
import { assemblyOf } from './read-assembly.ts';

// Validation takes most of the time and changes nothing in the template. The tests and `cdk synth` run it.
process.env.CDK_VALIDATION = 'false';

export function synthesizeApp(settings: Settings): Assembly {
  const outdir = mkdtempSync(join(tmpdir(), 'baton-synth-'));
  try {
    const app = new App({
      outdir,
      stackTraces: false,
      treeMetadata: false,
      context: {
        ...cdkJson.context,
        'aws:cdk:disable-asset-staging': true,
        // Warnings are about the deployed hosts, and would mislead on localhost.
        '@aws-cdk/core:annotationsInValidationReport': false,
      },
    });
    return assemblyOf(app, createBatonStack(app, settings));
  } finally {
    rmSync(outdir, { recursive: true, force: true });
  }
}

parentPort?.postMessage(synthesizeApp(workerData));
