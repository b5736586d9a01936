// Is to a bundle what Lambda's runtime is. Plain JavaScript: stripping types would load a compiler, which
// would show as memory.
const { existsSync, readFileSync } = process.getBuiltinModule('node:fs');

/** On Linux `maxRSS` starts from the parent's size at the fork. */
function peakKb() {
  if (!existsSync('/proc/self/status')) return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1]);
}

const context = { awsRequestId: 'bench', getRemainingTimeInMillis: () => 30_000 };
let handler;

const COMMANDS = {
  async invoke(events) {
    const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
    handler ??= (await import(process.argv[2])).handler;
    const results = [];
    for (const event of events) results.push(await handler(event, context));
    const ms = performance.now() - started;
    const { user, system } = process.cpuUsage(cpuBefore);
    return { results, ms, cpuMs: (user + system) / 1000 };
  },
  peakMb: () => peakKb() / 1024,
  stopClockAt(time) {
    Date.now = () => time;
  },
};

process.on('message', async ({ command, input }) => {
  try {
    process.send({ output: await COMMANDS[command](input) });
  } catch (error) {
    process.send({ error: error.message });
  }
});
process.on('disconnect', () => process.exit());
// Lambda's runtime has opened its output and used the module loader before it loads a handler.
process.stdout.write('');
await import('node:path');
process.send({});
