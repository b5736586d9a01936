import { readdirSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { buildLayerAndItsFunctions, ON_LAYER } from './layer.ts';
import { NODE_BUNDLE } from './node-bundle.ts';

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

/**
 * Lambda hands a function its credentials and the SDK's settings in the environment. The other sources of
 * credentials are over 100 KB of code, and looking for files in `~/.aws` slows every cold start.
 */
const sdkFromEnvironment: Plugin = {
  name: 'sdk-from-environment',
  setup(bundler) {
    bundler.onLoad({ filter: /credential-provider-node.dist-es.index\.js$/ }, () => ({
      contents: "export { fromEnv as defaultProvider } from '@aws-sdk/credential-provider-env';",
    }));
    bundler.onLoad({ filter: /shared-ini-file-loader.loadSharedConfigFiles\.js$/ }, () => ({
      contents: `export { CONFIG_PREFIX_SEPARATOR } from './constants';
        export const loadSharedConfigFiles = async () => ({ configFile: {}, credentialsFile: {} });`,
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

/** Builds each Lambda to `dist/functions/NAME/index.mjs`, and the core layer to `dist/layer`. */
export async function buildFunctions(): Promise<void> {
  const options = { ...LAMBDA_BUNDLE, plugins: [builtinsOnDemand, sdkFromEnvironment] };
  await Promise.all([
    buildLayerAndItsFunctions(options),
    build({
      ...options,
      entryPoints: {
        ...entries(readdirSync('functions').filter((name) => !ON_LAYER.includes(name))),
        'authorizer-table/index': 'functions/authorizer/table-handler.ts',
      },
    }),
  ]);
}
