import { chmodSync, cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';
import { NODE_BUNDLE, REQUIRE_BANNER } from './node-bundle.ts';

const SHEBANG = '#!/usr/bin/env node\n';

// Every file lands directly in dist, which is where the bundled code looks for the rest of the build.
const COMMAND_BUNDLE = {
  ...NODE_BUNDLE,
  target: 'node20',
  outdir: 'dist',
  external: ['aws-cdk-lib', 'constructs', 'dynalite', '@aws-sdk/client-lambda'],
} satisfies BuildOptions;

function makeExecutable(file: string): void {
  const code = readFileSync(file, 'utf8');
  if (!code.startsWith(SHEBANG)) writeFileSync(file, SHEBANG + code);
  chmodSync(file, 0o755);
}

/** Builds the `baton` command and the local runner. */
export async function buildCommands(): Promise<void> {
  const hasCommand = existsSync('tools/cli/main.ts');
  await Promise.all([
    // Split, so that the runner's code, which needs Node 24, is loaded only by `baton dev`.
    build({
      ...COMMAND_BUNDLE,
      entryPoints: {
        ...(hasCommand && { baton: 'tools/cli/main.ts' }),
        'local-main': 'tools/local/forked-main.ts',
        'testing-runner': 'tools/testing/runner-process.ts',
      },
      splitting: true,
      chunkNames: 'baton-[name]-[hash]',
      banner: REQUIRE_BANNER,
    }),
    build({
      ...COMMAND_BUNDLE,
      entryPoints: {
        'local-instance': 'tools/local/host/instance-worker.ts',
        'local-synth': 'tools/local/template/synth-worker.ts',
      },
    }),
  ]);
  if (hasCommand) makeExecutable('dist/baton.js');
  if (existsSync('tools/local/demo')) cpSync('tools/local/demo', 'dist/demo', { recursive: true });
}
