import { dirname, resolve } from 'node:path';
import { isObject } from '../input/parse-json.ts';
import { readSettingsFile } from './settings-file.ts';
import { StartupError } from './startup-error.ts';

export type Settings = Readonly<Record<string, unknown>>;

export interface Config {
  /** What the app is synthesized with. */
  readonly settings: Settings;
  /** The module that stands for the team's own `authenticator` function. */
  readonly authenticatorFile?: string;
}

/** The deployed app names its authenticator by ARN, so the local module is given one. */
export const AUTHENTICATOR_ARN = 'arn:aws:lambda:us-east-1:000000000000:function:authenticator';

/** Adds the local defaults. A path among the settings is relative to `folder`. */
export function localConfig({ authenticator, ...settings }: Settings, folder: string): Config {
  if (authenticator === undefined) return { settings: { selfSignUp: true, sampleApi: true, ...settings } };
  if (typeof authenticator !== 'string' || !/\.[cm]?[jt]s$/.test(authenticator)) {
    throw new StartupError(
      'Locally, authenticator is the path of a module that exports handler, such as "./authenticator.mjs".',
    );
  }
  return {
    settings: { sampleApi: true, ...settings, authenticator: AUTHENTICATOR_ARN },
    authenticatorFile: resolve(folder, authenticator),
  };
}

export function readConfig(file: string): Config {
  const settings = readSettingsFile(file, 1);
  if (!isObject(settings)) {
    throw new StartupError(`${file} must hold an object of settings, such as {"refreshGrace": "5s"}.`);
  }
  return localConfig(settings, dirname(file));
}
