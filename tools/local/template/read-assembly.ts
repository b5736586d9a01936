import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { App, Stack } from 'aws-cdk-lib';
import type { Assembly } from './synthesize.ts';

interface AssetManifest {
  files: Record<string, { source: { path: string }; destinations: Record<string, { objectKey: string }> }>;
}

function readAssets(outdir: string, stackId: string): Assembly['assets'] {
  const manifest: AssetManifest = JSON.parse(readFileSync(join(outdir, `${stackId}.assets.json`), 'utf8'));
  return Object.fromEntries(
    Object.values(manifest.files).flatMap(({ source, destinations }) =>
      Object.values(destinations).map(({ objectKey }) => [objectKey, resolve(outdir, source.path)]),
    ),
  );
}

/** Synthesizes an app, and gives what it makes of one stack. */
export function assemblyOf(app: App, { artifactId }: Stack): Assembly {
  const { template } = app.synth().getStackArtifact(artifactId);
  return { template, assets: readAssets(app.outdir, artifactId) };
}
