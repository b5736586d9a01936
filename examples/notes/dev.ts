// `npm run dev`: runs the stack on this machine, with Vite in CloudFront's place in front of it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import batonPackage from 'baton-auth/package.json' with { type: 'json' };
import { createServer as createVite } from 'vite';

// 0 picks a free port.
const { API_PORT = '8787', SITE_PORT = '5173' } = process.env;

/** Starts `baton dev --app`, and gives its address once it is ready. */
function startStack(): Promise<string> {
  const command = new URL(batonPackage.bin.baton, import.meta.resolve('baton-auth/package.json'));
  const baton = fork(command, ['dev', '--app', '--port', API_PORT], {
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });

  // Vite runs in this process, so whichever of the two stops takes the other with it.
  baton.on('close', (code) => process.exit(code ?? 1));
  process.on('exit', () => baton.kill());
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => baton.kill(signal));

  return new Promise((resolve) => {
    createInterface(baton.stdout as Readable).on('line', (line) => {
      console.log(line);
      if (line.startsWith('ready ')) resolve(line.slice('ready '.length));
    });
  });
}

/** Serves the site with hot reloading, and passes the same paths on to the stack as CloudFront does. */
async function startSite(stackUrl: string): Promise<string> {
  const server = createServer();
  const vite = await createVite({
    root: 'site',
    clearScreen: false,
    server: {
      middlewareMode: true,
      ws: { server },
      // Vite would otherwise serve any file of the project, such as the signing keys in .baton.
      fs: { allow: ['.', '../common', '../node_modules'] },
      proxy: { '/auth/': stackUrl, '/api/': stackUrl, '/.well-known/': stackUrl },
    },
  });
  server.on('request', vite.middlewares).listen(Number(SITE_PORT), 'localhost');
  await once(server, 'listening');
  return `http://localhost:${(server.address() as AddressInfo).port}`;
}

const stackUrl = await startStack();
try {
  console.log(`\nOpen the app at ${await startSite(stackUrl)}\n`);
} catch (error) {
  console.error(`The site could not start. If its port is taken, set SITE_PORT to another.\n${error}`);
  process.exit(1);
}
