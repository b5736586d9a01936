import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';

/** What all of the SDK's clients send their requests with. */
const transport = Object.getPrototypeOf(new DynamoDBClient({}).config.requestHandler);

export const bodyOf = ({ body = '' }) => (typeof body === 'string' ? body : new TextDecoder().decode(body));

/** Puts `around(request, proceed, options)` between the SDK and its sockets. Gives the undo. */
export function wrapTransport(around) {
  const { handle } = transport;
  transport.handle = function (request, options) {
    return around(request, () => handle.call(this, request, options), options);
  };
  return () => {
    transport.handle = handle;
  };
}

const abortError = () => Object.assign(new Error('Request aborted'), { name: 'AbortError' });

/** Hands each call to DynamoDB straight to `answer(request, body)`, since sockets are slow. Gives the undo. */
export function answerTableCalls(answer) {
  async function exchange(request) {
    // As over a socket, other work goes on between a call and its effect.
    await setImmediate();
    const { status, headers, body } = await answer(request, bodyOf(request));
    return { response: { statusCode: status, headers, body: Readable.from([Buffer.from(body)]) } };
  }

  return wrapTransport((request, proceed, { abortSignal } = {}) => {
    if (!request.headers['x-amz-target']?.startsWith('DynamoDB')) return proceed();
    return new Promise((resolve, reject) => {
      if (abortSignal?.aborted) throw abortError();
      abortSignal?.addEventListener('abort', () => reject(abortError()));
      exchange(request).then(resolve, reject);
    });
  });
}
