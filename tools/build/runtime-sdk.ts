import { build, type Plugin } from 'esbuild';
import { BUNDLED_SDK, bundleNameOf } from '../local/host/runtime-sdk.ts';
import { NODE_BUNDLE, REQUIRE_BANNER } from './node-bundle.ts';

/** On Lambda the SDK is CommonJS, so a default import gives the whole package. */
const withDefaultExport: Plugin = {
  name: 'with-default-export',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@aws-sdk\// }, ({ kind, path }) =>
      kind === 'entry-point' ? { path, namespace: 'entry' } : undefined,
    );
    onLoad({ filter: /./, namespace: 'entry' }, ({ path }) => ({
      contents: `export * from '${path}'; export * as default from '${path}';`,
      resolveDir: '.',
    }));
  },
};

/** Builds the part of the SDK that the local runner gives to users' functions, as Lambda's runtime does. */
export async function buildRuntimeSdk(): Promise<void> {
  await build({
    ...NODE_BUNDLE,
    entryPoints: Object.fromEntries(BUNDLED_SDK.map((name) => [bundleNameOf(name), name])),
    outdir: 'dist',
    chunkNames: 'sdk/chunks/[hash]',
    splitting: true,
    // Names stay, since the SDK and its users read those of classes.
    minifyWhitespace: true,
    keepNames: true,
    banner: REQUIRE_BANNER,
    plugins: [withDefaultExport],
  });
}
