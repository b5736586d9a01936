import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { appFolder, examplesIn, SERVER_GUIDES } from './rig/app-folder.ts';
import { run } from './rig/processes.ts';

const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: 'es2022',
  module: 'preserve',
  jsx: 'react-jsx',
  types: ['node'],
};

test("the manual's examples pass the type checker with the package's declarations", async () => {
  const examples = examplesIn(...SERVER_GUIDES);
  const files = {
    ...examples,
    'src/sessions.ts': examples['sessions.ts'],
    'misuse.ts': `import { sessions } from './sessions';
      // @ts-expect-error A visitor may be signed out.
      sessions.handle(new Request('/'), (session) => new Response(session.userId));`,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  };
  const cwd = appFolder('types', { files });
  expect(await run([resolve('node_modules/typescript/bin/tsc')], { cwd })).toBe('');
});
