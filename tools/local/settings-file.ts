import { InputError } from '../input/input-error.ts';
import { readJsonFile } from '../input/json-file.ts';
import { StartupError } from './startup-error.ts';

/** Reads a JSON file without which the runner can't start. */
export function readSettingsFile(file: string, maxMegabytes: number): unknown {
  try {
    return readJsonFile(file, { maxMegabytes });
  } catch (error) {
    throw error instanceof InputError ? new StartupError(error.message) : error;
  }
}
