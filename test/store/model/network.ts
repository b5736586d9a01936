import { AsyncLocalStorage } from 'node:async_hooks';
import { bodyOf, wrapTransport } from '../../support/sdk-transport.ts';

/** Nothing stays on its way for longer than the refresh function may run. */
const MAX_FLIGHT_MS = 9000;

const invocations = new AsyncLocalStorage();

/**
 * Steps in as the SDK sends a call. There the call is known to belong to its invocation, and can wait for any
 * number of steps. Gives the function that undoes it.
 */
export const interceptSdk = () =>
  wrapTransport((request, proceed) => invocations.getStore()?.onCall(request, proceed) ?? proceed());

const inputOf = (request) => JSON.parse(bodyOf(request));

/** The request that is being served. `posted` has the jobs that it has queued and the messages that it has sent. */
export const currentInvocation = () => invocations.getStore();

/** Whether a call of the request that is being served has been made to fail. */
export const hasHadFault = () => invocations.getStore().hadFault;

/** The kind of item that a call writes, if any. */
function writtenBy(target, request) {
  if (target.endsWith('.TransactWriteItems')) return 'account';
  if (!/\.(Put|Update)Item$/.test(target)) return undefined;
  const { Key, Item } = inputOf(request);
  return (Key ?? Item).sk.S.split('#')[0];
}

const applyUnheard = async (proceed) => (await proceed()).response.body.toArray();
const failure = ({ isRetried }) => Object.assign(new Error('Injected.'), isRetried && { code: 'ECONNRESET' });

/** Carries requests, and holds those that are stalled, the replies that are slow and the writes that are late. */
export class Network {
  #flights = [];
  #note;

  constructor(note) {
    this.#note = note;
  }

  /**
   * Runs `exchange.run` until it answers or stalls. `arrived` gets the result when it reaches the caller, and
   * `failed` is called if the connection breaks. After a `silent` loss the caller hears nothing at all.
   */
  async send(trouble, exchange) {
    this.#note('request');
    const sentAt = Date.now();
    const hold = (go) => this.#flights.push({ exchange, sentAt, go });
    if (trouble.departure === 'slow') {
      this.#note('slow request');
      hold(() => this.#serve(trouble, exchange, hold));
    } else if (trouble.departure === 'lost') {
      this.#note('lost request');
      exchange.failed();
    } else {
      await this.#serve(trouble, exchange, hold);
    }
  }

  async #serve({ stall, fault, delivery }, exchange, hold) {
    const { run, arrived, failed, isSpared, service = 'DynamoDB' } = exchange;
    const stalled = Promise.withResolvers();
    const resumed = Promise.withResolvers();
    const invocation = { hadFault: false, posted: [] };
    let calls = 0;
    const written = new Set();

    const stallAt = (call, moment) => {
      if (!call.includes(stall?.call) || stall.moment !== moment) return undefined;
      stalled.resolve(true);
      return resumed.promise;
    };
    invocation.onCall = async (request, send) => {
      // The calls to Lambda and SES have no target, and meet the same trouble as those to the table.
      const isMail = request.method === 'POST' && !request.headers['x-amz-target'];
      const target = isMail ? 'DynamoDB' : (request.headers['x-amz-target'] ?? '');
      if (!target.startsWith(service)) return send();
      const proceed = () => {
        if (isMail) invocation.posted.push(inputOf(request));
        return send();
      };
      // Trouble names a call by its number, or as the first write of a kind of item, such as `account`.
      const item = writtenBy(target, request);
      const call = [++calls, ...(item && !written.has(item) ? [item] : [])];
      written.add(item);
      await stallAt(call, 'before');
      if (!call.includes(fault?.call)) {
        const response = await proceed();
        await stallAt(call, 'after');
        return response;
      }
      invocation.hadFault = true;
      if (/\.(Put|Update|TransactWrite)/.test(target)) this.#note(`failed write, applied ${fault.applied}`);
      if (fault.isRetried) this.#note('retry by the SDK');
      if (fault.applied === 'first') await applyUnheard(proceed);
      if (fault.applied === 'later') hold(() => applyUnheard(proceed));
      await stallAt(call, 'after');
      throw failure(fault);
    };

    const result = invocations.run(invocation, run);
    const finish = async () => {
      resumed.resolve();
      const reply = await result;
      if (!arrived) return;
      if (!delivery || delivery === 'prompt' || isSpared(reply)) return arrived(reply);
      if (delivery === 'slow') return hold(() => arrived(reply));
      this.#note('lost reply');
      if (delivery === 'lost') failed();
    };
    if (!(await Promise.race([stalled.promise, result.then(() => false)]))) return finish();
    this.#note('stalled request');
    hold(finish);
  }

  has(matches) {
    return this.#flights.some(({ exchange }) => matches(exchange));
  }

  /** Moves one flight on, whichever was sent first. */
  async release(pick) {
    const [flight] = this.#flights.splice(pick % (this.#flights.length || 1), 1);
    await flight?.go();
  }

  /** Moves the newest matching flight on, and says whether there was one. */
  async releaseNewest(matches) {
    const index = this.#flights.findLastIndex(({ exchange, sentAt }) => matches(exchange, sentAt));
    if (index >= 0) await this.release(index);
    return index >= 0;
  }

  releaseOneDueBy(time) {
    return this.releaseNewest((_exchange, sentAt) => sentAt + MAX_FLIGHT_MS < time);
  }

  /** After a failed check, so that nothing runs on into the next history. */
  async abandon() {
    while (this.#flights.length > 0) await this.release(0).catch(() => undefined);
  }
}
