// CloudFormation changes a function's layer and its code in two calls, and requests arrive in between. So a
// function's whole handler is in the layer, which changes together with the settings, and its own code only
// passes that handler on. Any release's code then works with any release's layer.
import { copyFileSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { type BuildOptions, build, type Plugin } from 'esbuild';

export const ON_LAYER = [
  'login',
  'refresh',
  'logout',
  'account',
  'admin',
  'jwks',
  'rotate-keys',
  'publish-keys',
];

/** The first release kept each handler in the function's own code. These files are that code, and never change. */
const firstReleaseCode = (name: string): string => `tools/build/format-1/${name}.mjs.txt`;

/** That release's `rotate-keys` does its own work, so it needs the real things. */
const FOR_FIRST_ROTATE_KEYS = `
  export { answerCloudFormation } from './layers/core/adapters/lambda/custom-resource.ts';
  export { describeError } from './layers/core/contract/errors.ts';
  export { publishAudit } from './layers/core/platform/audit/audit.ts';
  export { ensureFirstKey, revokeKeys, rotateKeys } from './layers/core/tokens/keys/rotation.ts';`;

/** Its other functions export what one import returns, and call no other. So each import gives today's handler. */
function exportsForFirstRelease(name: string): string {
  if (!existsSync(firstReleaseCode(name))) return '';
  if (name === 'rotate-keys') return FOR_FIRST_ROTATE_KEYS;
  const imports = readFileSync(firstReleaseCode(name), 'utf8').matchAll(/(\w+) as \w+(?=[^{]*\}from)/g);
  const names = [...imports].map(([, imported]) => `giveHandler as ${imported}`);
  return `const giveHandler = () => handler; export { ${names.join(', ')} };`;
}

const layerEntries: Plugin = {
  name: 'layer-entries',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w-]+$/ }, ({ path, kind }) =>
      kind === 'entry-point' ? { path, namespace: 'entry' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'entry' }, ({ path: name }) => ({
      contents: `import { handler } from './functions/${name}/handler.ts'; export { handler };
        ${exportsForFirstRelease(name)}`,
      resolveDir: '.',
    }));
  },
};

/** During a rollback to the first release, this code meets a layer that has no handler. */
const passOnOrFallBack = (entry: string): string => `import * as layer from "${entry}";
export const handler = layer.handler ?? (await import("./format-1.mjs")).handler;
`;

function writeFunctionCode(name: string): void {
  const [folder, entry] = [`dist/functions/${name}`, `/opt/baton/${name}.mjs`];
  const isInFirstRelease = existsSync(firstReleaseCode(name));
  mkdirSync(folder, { recursive: true });
  if (isInFirstRelease) copyFileSync(firstReleaseCode(name), `${folder}/format-1.mjs`);
  const code = isInFirstRelease ? passOnOrFallBack(entry) : `export { handler } from "${entry}";\n`;
  writeFileSync(`${folder}/index.mjs`, code);
}

/** An entry for each function, not for each module: every file costs a cold start about half a millisecond. */
const bundleTogether = (names: string[], chunkFolder: string, options: BuildOptions): Promise<unknown> =>
  build({
    ...options,
    entryPoints: Object.fromEntries(names.map((name) => [name, name])),
    outdir: 'dist/layer/baton',
    chunkNames: `${chunkFolder}/[hash]`,
    splitting: true,
    plugins: [layerEntries, ...(options.plugins ?? [])],
  });

export async function buildLayerAndItsFunctions(options: BuildOptions): Promise<void> {
  for (const name of ON_LAYER) writeFunctionCode(name);
  // Code is cut into a file for each set of functions that share it. Requests wait for a refresh, so it shares none.
  const others = ON_LAYER.filter((name) => name !== 'refresh');
  await Promise.all([
    bundleTogether(['refresh'], 'refresh-chunks', options),
    bundleTogether(others, 'chunks', options),
  ]);
}
