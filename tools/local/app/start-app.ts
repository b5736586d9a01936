import { relative } from 'node:path';
import { allOrNothing } from '../all-or-nothing.ts';
import type { Log } from '../log.ts';
import { type Runner, type RunnerOptions, startRunner } from '../runner.ts';
import { messageOf } from '../startup-error.ts';
import type { Assembly } from '../template/assembly.ts';
import { readCdkProject } from './cdk-project.ts';
import { type Change, Reloads } from './reloads.ts';
import { summaryOf } from './summary.ts';
import { SynthError, Synthesizer } from './synth.ts';
import { watchProject } from './watch.ts';

export interface AppOptions extends Pick<RunnerOptions, 'port' | 'log' | 'onEvent'> {
  readonly folder: string;
  /** In place of the one in `cdk.json`. */
  readonly command?: string;
  /** Without one, the data lives in memory and no file is watched, as a test wants it. */
  readonly dataFolder?: string;
  /** Ends a synth that is under way. */
  readonly signal: AbortSignal;
}

/** Gives a function that prints the lines of a runner's summary, each only when it is new. */
function announcer(runner: Runner, log: Log): () => Promise<void> {
  let shown: string[] = [];
  return async () => {
    const lines = summaryOf(await runner.deployment());
    for (const line of lines) if (!shown.includes(line)) log.runner(line);
    shown = lines;
  };
}

async function assemble(options: AppOptions, cleanup: AsyncDisposableStack): Promise<Runner> {
  const { folder, command, dataFolder, signal, log } = options;
  const project = readCdkProject(folder, command);
  const synthesizer = new Synthesizer();
  cleanup.defer(() => synthesizer.close());
  const synthesize = (): Promise<Assembly> =>
    synthesizer.synthesize(readCdkProject(folder, command), signal).catch((error) => {
      if (error instanceof SynthError) for (const line of error.lines) log.runner(`  ${line}`);
      throw error;
    });

  // Before the first synth, so that no save is missed.
  const reloads = new Reloads();
  const onChange = (file: string, change: Change): void =>
    reloads.fileChanged(relative(folder, file), change);
  if (dataFolder) cleanup.defer(await watchProject(project, { dataFolder, onChange, report: log.runner }));

  const runner = await startRunner({ ...options, synthesize });
  cleanup.defer(runner.stop);
  const announce = announcer(runner, log);
  await announce();

  cleanup.defer(() => reloads.stop());
  reloads.start(async ([file, ...others]) => {
    const started = performance.now();
    log.runner(`${file}${others.length > 0 ? ` and ${others.length} more` : ''} changed, reloading...`);
    try {
      const [{ assembly: earlier }, next] = [await runner.deployment(), await synthesize()];
      await runner.redeploy(next);
      await announce();
      log.runner(`reloaded (${((performance.now() - started) / 1000).toFixed(1)} s)`);
      synthesizer.keepOnly(earlier, next);
      return true;
    } catch (error) {
      if (signal.aborted) return false;
      log.runner(messageOf(error));
      log.runner('not reloaded: the last good version goes on serving');
      return false;
    }
  });
  return { ...runner, stop: () => cleanup.disposeAsync() };
}

/** Serves a user's own CDK app. If that fails, nothing is left running. */
export function startApp(options: AppOptions): Promise<Runner> {
  return allOrNothing((cleanup) => assemble(options, cleanup));
}
