import type { App, Stack } from 'aws-cdk-lib';
import type { SessionServiceProps } from './service/props.ts';
import { SERVICE_SETTINGS } from './service/settings/service.ts';
import { allFromJson, isRecord, refuse, SettingError } from './settings/checks.ts';

function parseJson(json: string): unknown {
  try {
    return JSON.parse(json.trim());
  } catch {
    return refuse('The settings', 'JSON such as {"selfSignUp": true}', json);
  }
}

/** Turns settings in their JSON spelling into props. `SessionService` then checks their values. */
export function propsFromJson(stack: Stack, json: unknown = {}): SessionServiceProps {
  const settings = typeof json === 'string' ? parseJson(json) : json;
  if (!isRecord(settings)) refuse('The settings', 'an object such as {"selfSignUp": true}', settings);
  return allFromJson(SERVICE_SETTINGS, settings, stack);
}

/** The `baton` key of the CDK context. */
export function contextSettings(app: App): unknown {
  // CDK takes `-c baton.selfSignUp=true` for a key of its own, which would go unnoticed.
  const stray = Object.keys(app.node.getAllContext()).find((key) => /^baton[.:]/i.test(key));
  if (stray) {
    throw new SettingError(
      `The context key ${JSON.stringify(stray)} is not read. Put all settings under "baton", as in -c baton='{"selfSignUp": true}'.`,
    );
  }
  return app.node.tryGetContext('baton');
}
