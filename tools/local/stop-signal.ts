/** Aborts on Ctrl-C, when the process is told to end, and when its terminal or the parent that forked it goes away. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  // The listeners stay, because npm passes on a Ctrl-C that this process has also had from the terminal.
  for (const event of ['SIGINT', 'SIGTERM', 'SIGHUP', 'disconnect'])
    process.on(event, () => controller.abort());
  if (process.connected === false) controller.abort();
  return controller.signal;
}
