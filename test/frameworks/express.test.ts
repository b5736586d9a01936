import { describe } from 'vitest';
import { appFolder, asJavaScript } from './rig/app-folder.ts';
import { oldestNode, startServer } from './rig/processes.ts';
import { testScenarios } from './rig/scenarios.ts';
import { startStage } from './rig/stage.ts';

const stage = await startStage();
const files = Object.fromEntries(
  ['sessions', 'auth', 'with-sessions', 'express-app'].map((name) => [
    `${name}.js`,
    asJavaScript(stage.example(`${name}.ts`)),
  ]),
);
const cwd = appFolder('express', { copies: { shared: '.', express: '.' }, files });
const node = oldestNode();
const app = await startServer(['main.js'], { cwd, env: stage.env, node: node.path });

describe(`on Node ${node.version}`, () => testScenarios({ ...stage, app }));
