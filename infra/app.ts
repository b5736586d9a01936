import { App, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import { createBatonStack } from './baton-stack.ts';
import { contextSettings } from './context-settings.ts';
import { SettingError } from './settings/checks.ts';

const app = new App({ autoSynth: false });
Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
try {
  createBatonStack(app, contextSettings(app));
  app.synth();
} catch (error) {
  if (!(error instanceof SettingError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
