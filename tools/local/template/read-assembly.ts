import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { App, Stack } from 'aws-cdk-lib';
import type { Assembly } from './assembly.ts';

interface AssetManifest {
  files?: Record<string, { source: { path?: string }; destinations: Record<string, { objectKey: string }> }>;
}

export function readAssets(manifestFile: string): Assembly['assets'] {
  const { files = {} }: AssetManifest = JSON.parse(readFileSync(manifestFile, 'utf8'));
  return Object.fromEntries(
    Object.values(files).flatMap(({ source: { path }, destinations }) =>
      path
        ? Object.values(destinations).map(({ objectKey }) => [
            objectKey,
            resolve(dirname(manifestFile), path),
          ])
        : [],
    ),
  );
}

/** Synthesizes an app, and gives what it makes of one stack. */
export function assemblyOf(app: App, { artifactId }: Stack): Assembly {
  const { template } = app.synth().getStackArtifact(artifactId);
  return { template, assets: readAssets(join(app.outdir, `${artifactId}.assets.json`)) };
}
