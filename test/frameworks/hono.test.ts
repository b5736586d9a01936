import { appFolder, asJavaScript } from './rig/app-folder.ts';
import { startServer } from './rig/processes.ts';
import { testScenarios } from './rig/scenarios.ts';
import { startStage } from './rig/stage.ts';

const stage = await startStage();
const files = Object.fromEntries(
  ['sessions', 'auth', 'hono-app'].map((name) => [`${name}.js`, asJavaScript(stage.example(`${name}.ts`))]),
);
const cwd = appFolder('hono', { copies: { shared: '.', hono: '.' }, files });

testScenarios({ ...stage, app: await startServer(['main.js'], { cwd, env: stage.env }) });
