import { SETTINGS_VARIABLE, type ServiceSettings } from '../contract/settings.ts';

let parsed: unknown;

/** This function's settings. The infrastructure validated them at synth. */
export function settings<Settings = ServiceSettings>(): Settings {
  if (!parsed) {
    const json = process.env[SETTINGS_VARIABLE];
    if (!json) throw new TypeError(`The environment variable ${SETTINGS_VARIABLE} is not set.`);
    parsed = JSON.parse(json);
  }
  return parsed as Settings;
}
