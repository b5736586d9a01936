import { existsSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { awsVariables } from '../host/environment.ts';
import { StartupError } from '../startup-error.ts';
import type { Assembly } from '../template/assembly.ts';
import { ACCOUNT, REGION } from '../template/names.ts';
import type { CdkProject } from './cdk-project.ts';
import { readCloudAssembly } from './cloud-assembly.ts';
import { mergeStacks } from './merge-stacks.ts';
import { runInShell } from './shell.ts';

/** No server can listen on port 0, so an app that calls AWS during its synth fails at once. */
const NOWHERE = 'http://127.0.0.1:0';

const RUNNER_CONTEXT = {
  'aws:cdk:bundling-stacks': ['**'],
  // The paths name things in the log.
  'aws:cdk:enable-path-metadata': true,
  // Staged code is a snapshot, so a save does not change the version that is being served.
  'aws:cdk:disable-asset-staging': false,
  // The runner then reads the errors itself, and shows no warning about the deployed hosts.
  '@aws-cdk/core:annotationsInValidationReport': false,
};

/** The app's own words on why it did not synthesize. */
export class SynthError extends StartupError {
  readonly lines: readonly string[];

  constructor(message: string, lines: readonly string[]) {
    super(message);
    this.lines = lines;
  }
}

/** The shell's variables, with no way to AWS. Lookups are the work of the `cdk` command, which is never run. */
export function synthEnvironment(project: CdkProject, outdir: string): NodeJS.ProcessEnv {
  const contextFile = join(outdir, 'context.json');
  writeFileSync(contextFile, JSON.stringify({ ...project.context, ...RUNNER_CONTEXT }), { mode: 0o600 });
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(AWS_|PATH$|CDK_CONTEXT_JSON$)/i.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    ...awsVariables(NOWHERE, 'local'),
    PATH: [join(project.folder, 'node_modules', '.bin'), process.env.PATH].join(delimiter),
    CDK_OUTDIR: outdir,
    // A file, because saved lookups can be more than a variable may hold.
    CONTEXT_OVERFLOW_LOCATION_ENV: contextFile,
    CDK_DEFAULT_ACCOUNT: ACCOUNT,
    CDK_DEFAULT_REGION: REGION,
    CDK_DISABLE_CLI_TELEMETRY: 'true',
    // It takes seconds and changes nothing in the templates.
    CDK_VALIDATION: 'false',
  };
}

/** Synthesizes a user's app again and again into one temporary folder, where unchanged code keeps its path. */
export class Synthesizer {
  readonly #outdir = realpathSync(mkdtempSync(join(tmpdir(), 'baton-app-')));

  constructor() {
    // As on Lambda, a `.js` file is CommonJS unless the function's own code says otherwise.
    writeFileSync(join(this.#outdir, 'package.json'), '{"type": "commonjs"}');
  }

  async synthesize(project: CdkProject, signal: AbortSignal): Promise<Assembly> {
    const outdir = this.#outdir;
    const manifest = join(outdir, 'manifest.json');
    rmSync(manifest, { force: true });
    const env = synthEnvironment(project, outdir);
    for (const command of project.commands) {
      const { succeeded, lines } = await runInShell(command, { cwd: project.folder, env, signal });
      if (!succeeded) throw new SynthError(`The app's command failed: ${command}`, lines);
    }
    if (!existsSync(manifest)) {
      throw new StartupError(
        `"${project.commands.at(-1)}" synthesized nothing into CDK_OUTDIR. It must create a CDK App with no outdir of its own.`,
      );
    }
    const { stacks, assets, errors, lookups } = readCloudAssembly(outdir);
    if (errors.length > 0) throw new SynthError('The app has errors.', errors);
    return {
      template: mergeStacks(stacks, assets),
      assets,
      app: { projectFolder: project.folder, outdir, lookups },
    };
  }

  /** Deletes the code that none of these versions uses, such as what an abandoned synth had half copied. */
  keepOnly(assemblies: readonly Assembly[]): void {
    const used = assemblies.flatMap(({ assets }) => Object.values(assets));
    const staged = readdirSync(this.#outdir).filter((name) => name.startsWith('asset.'));
    for (const path of staged.map((name) => join(this.#outdir, name))) {
      if (!used.includes(path)) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  close(): void {
    rmSync(this.#outdir, { recursive: true, force: true, maxRetries: 3 });
  }
}
