import { readdirSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { NODE_BUNDLE } from './node-bundle.ts';

const ON_LAYER = ['login', 'refresh', 'logout', 'account', 'admin', 'jwks', 'rotate-keys'];

/**
 * Takes Node's modules from `process.getBuiltinModule`. An `import` reads every export, and so loads all that a
 * module would load only on demand: for `node:http`, the whole of `fetch`.
 */
const builtinsOnDemand: Plugin = {
  name: 'builtins-on-demand',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w:/]+$/ }, ({ path }) =>
      isBuiltin(path) ? { path, namespace: 'builtin', sideEffects: false } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}');`,
    }));
  },
};

/** Lambda hands a function its credentials in the environment. The SDK's other sources are over 100 KB of code. */
const credentialsFromEnvironment: Plugin = {
  name: 'credentials-from-environment',
  setup(bundler) {
    bundler.onLoad({ filter: /credential-provider-node.dist-es.index\.js$/ }, () => ({
      contents: "export { fromEnv as defaultProvider } from '@aws-sdk/credential-provider-env';",
    }));
  },
};

export const LAMBDA_BUNDLE = {
  ...NODE_BUNDLE,
  target: 'node24',
  minify: true,
  outExtension: { '.js': '.mjs' },
  outdir: 'dist/functions',
  plugins: [builtinsOnDemand],
} satisfies BuildOptions;

const entries = (names: string[]): Record<string, string> =>
  Object.fromEntries(names.map((name) => [`${name}/index`, `functions/${name}/handler.ts`]));

/** Builds a function that imports the core from its own entry in the layer. Gives that entry's source. */
async function buildOnLayer(name: string): Promise<string> {
  const wanted = new Set<string>();
  const importFromLayer: Plugin = {
    name: 'import-from-layer',
    setup(bundler) {
      bundler.onResolve({ filter: /layers\/core\// }, ({ path }) => {
        wanted.add(path.slice(path.indexOf('layers/core/')));
        return { path: `/opt/baton/${name}.mjs`, external: true };
      });
    },
  };
  await build({
    ...LAMBDA_BUNDLE,
    entryPoints: entries([name]),
    plugins: [builtinsOnDemand, importFromLayer],
  });
  return [...wanted]
    .sort()
    .map((file) => `export * from './${file}';`)
    .join('\n');
}

/** An entry for each function, not for each module: every file costs a cold start about a millisecond. */
async function buildLayerAndItsFunctions(): Promise<void> {
  const sources = await Promise.all(ON_LAYER.map(buildOnLayer));
  const layerEntries: Plugin = {
    name: 'layer-entries',
    setup(bundler) {
      bundler.onResolve({ filter: /^[\w-]+$/ }, ({ path, kind }) =>
        kind === 'entry-point' ? { path, namespace: 'entry' } : undefined,
      );
      bundler.onLoad({ filter: /./, namespace: 'entry' }, ({ path }) => ({
        contents: sources[ON_LAYER.indexOf(path)],
        resolveDir: '.',
      }));
    },
  };
  await build({
    ...LAMBDA_BUNDLE,
    entryPoints: Object.fromEntries(ON_LAYER.map((name) => [name, name])),
    outdir: 'dist/layer/baton',
    chunkNames: 'chunks/[hash]',
    splitting: true,
    plugins: [layerEntries, builtinsOnDemand, credentialsFromEnvironment],
  });
}

/** Builds each Lambda to `dist/functions/NAME/index.mjs`, and the core layer to `dist/layer`. */
export async function buildFunctions(): Promise<void> {
  await Promise.all([
    buildLayerAndItsFunctions(),
    build({
      ...LAMBDA_BUNDLE,
      entryPoints: {
        ...entries(readdirSync('functions').filter((name) => !ON_LAYER.includes(name))),
        'authorizer-table/index': 'functions/authorizer/table-handler.ts',
      },
      plugins: [builtinsOnDemand, credentialsFromEnvironment],
    }),
  ]);
}
