import { execFileSync } from 'node:child_process';
import { type BuildOptions, build } from 'esbuild';
import { NODE_BUNDLE } from './node-bundle.ts';

const LIBRARY_BUNDLE = {
  ...NODE_BUNDLE,
  target: 'node20',
  external: ['aws-cdk-lib', 'constructs', 'jose', '@aws-sdk/client-lambda'],
  outdir: 'dist',
} satisfies BuildOptions;

/** Builds what users import, other than the session client. */
export async function buildLibrary(): Promise<void> {
  await Promise.all([
    build({
      ...LIBRARY_BUNDLE,
      entryPoints: {
        index: 'infra/index.ts',
        admin: 'client/admin.ts',
        verify: 'client/verify.ts',
        server: 'client/server.ts',
        middy: 'client/middy.ts',
        testing: 'tools/testing/index.ts',
      },
    }),
    // An app from `cdk init` is CommonJS and tests with Jest, which can't require an ES module.
    build({
      ...LIBRARY_BUNDLE,
      entryPoints: { index: 'infra/index.ts', testing: 'tools/testing/index.ts' },
      format: 'cjs',
      outExtension: { '.js': '.cjs' },
      define: { 'import.meta.url': 'batonModuleUrl' },
      banner: { js: `'use strict';const batonModuleUrl=require('node:url').pathToFileURL(__filename).href;` },
    }),
  ]);
}

/** Writes the type declarations to `dist/types`. */
export function buildDeclarations(): void {
  // Standard output is left to npm, whose `pack --json` is read by programs.
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '--project', 'tsconfig.types.json'], {
    stdio: ['ignore', 2, 2],
  });
}
