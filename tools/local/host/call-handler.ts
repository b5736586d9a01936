// Runs in an instance, and calls a handler by the rules of the runtime that its function names.
type Callback = (error: unknown, result?: unknown) => void;
export type Handler = (event: unknown, context: object, callback: Callback) => unknown;

const FIRST_WITHOUT_CALLBACKS = 24;
const MAX_PAYLOAD_BYTES = 6 * 1024 * 1024;

export function withinLambdasLimit(what: 'request' | 'response', json: string): string {
  if (Buffer.byteLength(json) <= MAX_PAYLOAD_BYTES) return json;
  throw new RangeError(`the ${what} is over Lambda's limit of 6 MB`);
}

export async function callHandler(
  handler: Handler,
  event: unknown,
  context: object,
  nodeVersion: number,
): Promise<unknown> {
  const takesCallback = handler.length >= 3;
  if (nodeVersion >= FIRST_WITHOUT_CALLBACKS) {
    const returned = handler(event, context, () => {});
    if (returned instanceof Promise || !takesCallback) return returned;
    throw new TypeError(`Lambda's Node ${nodeVersion} gives a handler no callback. Make it async`);
  }
  return new Promise((resolve, reject) => {
    const returned = handler(event, context, (error, result) => (error ? reject(error) : resolve(result)));
    if (returned instanceof Promise) returned.then(resolve, reject);
    // These runtimes ignore a result that is no promise.
    else if (!takesCallback) resolve(null);
  });
}
