import type { Reply } from './replies.ts';

/** What `onError` middlewares see when the handler was kept from running. */
class SessionRequired extends Error {
  override readonly name = 'SessionRequired';
  /** Where error handlers for HTTP look. */
  readonly statusCode: number;

  constructor({ statusCode }: Reply) {
    super(`requireSession answered ${statusCode}, and the handler did not run.`);
    this.statusCode = statusCode;
  }
}

/**
 * Ends a Middy request with this reply, in a way that lets other middlewares add their headers.
 *
 * A returned reply would skip them all, so this throws, which runs each `onError`. But Middy first clears the
 * response, and http-cors passes over a request that has none. So the reply is made to outlast that, and is
 * there for every `onError` in whichever order they were added.
 */
export function answerEarly(request: object, reply: Reply): never {
  let response: unknown = reply;
  Object.defineProperty(request, 'response', {
    configurable: true,
    enumerable: true,
    get: () => response,
    set(replacement: unknown) {
      response = replacement ?? response;
    },
  });
  throw new SessionRequired(reply);
}
