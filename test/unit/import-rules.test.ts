import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, posix, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';

/** From the bottom up. */
const FLOORS = ['contract', 'platform', 'tokens', 'sessions', 'accounts', 'sign-in', 'adapters'];
const BIOME = resolve('node_modules/@biomejs/biome/bin/biome');
const core = (folder) => `layers/core/${folder}`;
const VERIFIER = core('tokens/verify');

const IMPORTS = {
  value: (path) => `import { value } from '${path}';\nexport const copy = value;`,
  type: (path) => `import type { Shape } from '${path}';\nexport type Copy = Shape;`,
  reexport: (path) => `export type { Shape } from '${path}';`,
  late: (path) => `export const load = () => import('${path}');`,
};

/** Lints these files under the project's rules, and gives the paths of those that break the rule. */
function breaking(rule, files) {
  const root = mkdtempSync(join(tmpdir(), 'baton-imports-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  for (const path of ['biome.json', '.gitignore', 'tools/lint'])
    cpSync(path, join(root, path), { recursive: true });
  for (const [path, source] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), source);
  }
  const flags = ['--reporter=json', '--max-diagnostics=none'];
  const { stdout } = spawnSync(process.execPath, [BIOME, 'lint', ...flags], { cwd: root, encoding: 'utf8' });
  const errors = JSON.parse(stdout).diagnostics.filter(
    ({ category, severity }) => category.endsWith(rule) && severity === 'error',
  );
  return [...new Set(errors.map(({ location }) => location.path))].sort();
}

/** Tries each kind of import from each folder to each other, and expects all but the allowed to be refused. */
function expectOnly(isAllowed, sources, targets) {
  const files = {};
  const refused = [];
  for (const from of sources) {
    for (const to of targets.filter((folder) => folder !== from)) {
      const target = `./${posix.relative(from, to)}/target.ts`.replace('./../', '../');
      for (const [kind, write] of Object.entries(IMPORTS)) {
        const path = `${from}/${kind}-of-${posix.basename(to)}.ts`;
        files[path] = write(target);
        if (!isAllowed(from, to)) refused.push(path);
      }
    }
  }
  expect(breaking('noRestrictedImports', files)).toEqual(refused.sort());
}

test('all of the core is on a floor', () => {
  expect(readdirSync('layers/core').sort()).toEqual(FLOORS.toSorted());
});

test('a floor imports only from the floors below it', () => {
  const floors = FLOORS.map(core);
  const isBelow = (from, to) => floors.slice(0, floors.indexOf(from)).includes(to);
  expectOnly(isBelow, floors, [...floors, 'functions', 'infra', 'client', 'tools', 'test']);
});

test('the verifier imports only from the contract', () => {
  const targets = [...FLOORS, 'tokens/keys'].map(core);
  expectOnly((_from, to) => to === core('contract'), [VERIFIER], targets);
});

test('infra, the tools and the clients know only the contract, and the clients also the verifier', () => {
  const isAllowed = (from, to) => to === core('contract') || (from === 'client' && to === VERIFIER);
  expectOnly(isAllowed, ['infra', 'tools', 'client'], [...FLOORS.map(core), VERIFIER, 'functions']);
});

test('the authorizer construct imports nothing of the service', () => {
  const targets = ['infra/service', 'infra/settings', core('contract'), core('platform')];
  expectOnly((_from, to) => ['infra/settings', core('contract')].includes(to), ['infra/authorizer'], targets);
});

test('the contract and the verifier bring no AWS SDK, directly or by a roundabout path', () => {
  const files = {
    [`${core('contract')}/sdk.ts`]: IMPORTS.value('@aws-sdk/client-dynamodb'),
    [`${VERIFIER}/roundabout.ts`]: IMPORTS.value('./../keys/key-ring.ts'),
    [`${VERIFIER}/sdk.ts`]: IMPORTS.value('@aws-sdk/client-dynamodb'),
  };
  expect(breaking('noRestrictedImports', files)).toEqual(Object.keys(files));
});

test.each(Object.keys(IMPORTS))('a circle of files is refused, where a %s import closes it', (kind) => {
  const own = '\nexport const value = 1;\nexport type Shape = object;';
  const files = {
    'infra/one.ts': `import './two.ts';${own}`,
    'infra/two.ts': "import './three.ts';",
    'infra/three.ts': IMPORTS[kind]('./one.ts'),
    'infra/outside.ts': IMPORTS[kind]('./one.ts'),
  };
  expect(breaking('noImportCycles', files)).toEqual(['infra/one.ts', 'infra/three.ts', 'infra/two.ts']);
});

test('a type imported in line is refused, since the other rules would miss it', () => {
  const files = {
    'infra/inline.ts': "export type Copy = import('./other.ts').Shape;",
    'infra/whole.ts': "export type Copy = typeof import('./other.ts');",
    'infra/package.ts': "export type Copy = import('constructs').Construct;",
    'infra/late.ts': IMPORTS.late('./other.ts'),
  };
  expect(breaking('plugin', files)).toEqual(['infra/inline.ts', 'infra/whole.ts']);
});
