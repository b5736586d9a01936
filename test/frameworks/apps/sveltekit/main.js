import { once } from 'node:events';
import { createServer } from 'node:http';

const server = createServer();
await once(server.listen(0, '127.0.0.1'), 'listening');
const { port } = server.address();
// SvelteKit must know its origin before it loads, and the port is known only now.
process.env.ORIGIN = `http://localhost:${port}`;
server.on('request', (await import('./build/handler.js')).handler);
console.log(`http://127.0.0.1:${port}`);
