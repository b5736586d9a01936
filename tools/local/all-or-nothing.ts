/** Runs a start-up that defers its clean-ups. If it fails, nothing that it began is left running. */
export async function allOrNothing<Started>(
  start: (cleanup: AsyncDisposableStack) => Promise<Started>,
): Promise<Started> {
  const cleanup = new AsyncDisposableStack();
  try {
    return await start(cleanup);
  } catch (error) {
    await cleanup.disposeAsync();
    throw error;
  }
}
