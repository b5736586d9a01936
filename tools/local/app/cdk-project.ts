import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isObject } from '../../input/parse-json.ts';
import { readSettingsFile } from '../settings-file.ts';
import { StartupError } from '../startup-error.ts';

/** What the CDK's own command would read from a project. */
export interface CdkProject {
  readonly folder: string;
  /** Shell commands, to run in order. The last one is the app. */
  readonly commands: readonly string[];
  readonly context: Readonly<Record<string, unknown>>;
  readonly watch: { readonly include: readonly string[]; readonly exclude: readonly string[] };
}

function readSettings(file: string): Record<string, unknown> {
  if (!existsSync(file)) return {};
  const settings = readSettingsFile(file, 50);
  if (isObject(settings)) return settings;
  throw new StartupError(`${file} must hold a JSON object.`);
}

const objectOf = (value: unknown): Record<string, unknown> => (isObject(value) ? value : {});
const textsOf = (value: unknown): string[] =>
  [value].flat().filter((each): each is string => typeof each === 'string' && each.trim() !== '');

/** The CDK takes the bare path of a script for a command. */
const withNode = (command: string): string => command.replace(/^\s*(?=[^\s"']+\.[cm]?js(\s|$))/, 'node ');

/** `command` takes the place of the `build` and `app` of `cdk.json`. */
export function readCdkProject(folder: string, command?: string): CdkProject {
  const file = join(folder, 'cdk.json');
  const settings = readSettings(file);
  const [app] = textsOf(command ?? settings.app);
  if (app === undefined) {
    const cause = existsSync(file) ? `${file} names no "app"` : `There is no cdk.json in ${folder}`;
    throw new StartupError(
      `${cause}. Run this in your CDK app's folder, or give the command that runs the app.`,
    );
  }
  const watch = objectOf(settings.watch);
  return {
    folder,
    commands: [...(command === undefined ? textsOf(settings.build) : []), withNode(app)],
    context: {
      ...objectOf(readSettings(join(homedir(), '.cdk.json')).context),
      ...readSettings(join(folder, 'cdk.context.json')),
      ...objectOf(settings.context),
    },
    watch: { include: textsOf(watch.include), exclude: textsOf(watch.exclude) },
  };
}
