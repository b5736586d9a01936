import { JarRecord } from './jar-record.ts';
import { serve } from './servers.ts';
import { Tab } from './tab.ts';
import { refreshTokenIn, sessionOfRefreshToken } from './tokens.ts';

const setsRetryKey = ({ status }) => status === 202 || status === 307;

/** What a browser says of where a request comes from. A visit comes from a page of the site that it goes to. */
function originHeaders(url, { method }, from = url.origin) {
  const isSameOrigin = from === url.origin;
  const site = { 'sec-fetch-site': isSameOrigin ? 'same-origin' : 'same-site' };
  return isSameOrigin && method === 'GET' ? site : { ...site, origin: from };
}

/** A browser, which has a `jar`, or a phone. `apps` has an entry for each tab that may be open. */
export class Device {
  #world;
  #apps;
  #tabs = [];
  #unanswered = new Set();

  constructor(world, { name, user, jar, apps = [] }) {
    Object.assign(this, { name, user, jar });
    this.#world = world;
    this.#apps = apps;
    this.jarRecord = jar && new JarRecord(world, jar);
  }

  get openTabs() {
    return this.#tabs.filter(Boolean);
  }

  /** No open tab is waiting for a reply, and nothing is on its way. */
  get isQuiet() {
    const isWaiting = [...this.#unanswered].some(({ tab }) => tab?.isOpen);
    return !isWaiting && !this.#world.network.has(({ device }) => device === this);
  }

  /** Opens the tab if it is not open. */
  tab(number) {
    const slot = number % this.#apps.length;
    const app = this.#apps[slot];
    this.#tabs[slot] ??= new Tab(this.#world, this, app, slot);
    return this.#tabs[slot];
  }

  closeTab(number) {
    const slot = number % this.#apps.length;
    this.#tabs[slot]?.close();
    this.#tabs[slot] = undefined;
  }

  /** Cookies are read as the request leaves and stored as its reply lands. With no `tab` it is a visit. */
  async fetch(request, { tab, signal } = {}) {
    const url = new URL(request.url);
    const usesJar = this.jar && request.credentials !== 'omit';
    const sent = {
      tab,
      url,
      usesJar,
      method: request.method,
      headers: {
        ...Object.fromEntries(request.headers),
        ...(this.jar && originHeaders(url, request, tab?.app.origin)),
      },
      cookies: usesJar ? this.jar.read(url.href) : [],
      handovers: this.jarRecord?.handovers,
    };
    const checkSender = tab?.record.watchRequest(sent);
    const { promise, resolve, reject } = Promise.withResolvers();
    const isHeard = () => this.#unanswered.delete(sent) && (!tab || tab.isOpen);
    const failed = () => {
      if (!isHeard()) return;
      this.#world.trace.add(`  ${this.#describe(sent)} fails`);
      tab?.record.noteReply(sent, undefined);
      reject(new TypeError('Failed to fetch'));
    };
    const arrived = (response) => {
      if (!isHeard()) return;
      this.#land(sent, response);
      resolve(response);
    };
    this.#unanswered.add(sent);
    signal?.addEventListener('abort', failed);
    this.#world.loop.queue(async () => {
      sent.text = (await request.clone().text()) || undefined;
      this.#world.trace.add(`  ${this.#describe(sent)} leaves`);
      checkSender?.();
      await this.#send(sent, { arrived, failed });
    });

    const response = await promise;
    if (response.status !== 307) return response;
    return this.fetch(new Request(new URL(response.headers.get('location'), url), request), { tab, signal });
  }

  #describe({ tab, method, url }) {
    return `${method} ${url.pathname} of ${tab?.name ?? this.name}`;
  }

  #land(sent, response) {
    const { trace } = this.#world;
    const judge = this.jarRecord?.watchLanding(sent);
    if (sent.usesJar) for (const line of response.headers.getSetCookie()) this.jar.write(sent.url.href, line);
    const held = this.jar ? `; the jar has ${trace.nameOfToken(this.jar.refreshToken)}` : '';
    trace.add(`  ${this.#describe(sent)} gets ${response.status}${held}`);
    judge?.();
    sent.tab?.record.noteReply(sent, response);
  }

  async #send(sent, { arrived, failed }) {
    const world = this.#world;
    const token = refreshTokenIn({ body: sent.text && JSON.parse(sent.text), cookies: sent.cookies });
    const session = sessionOfRefreshToken(world, token);
    const isRefresh = sent.url.pathname === '/auth/refresh';
    const mayRefresh = isRefresh || !/^\/(auth|api)\//.test(sent.url.pathname);
    const spends = session && mayRefresh ? { session, place: session.tokens.indexOf(token) } : undefined;
    if (spends) await this.#meetEarlierRefreshes(spends);

    const trouble = world.troubles.shift() ?? {};
    // Most trouble is kept for the request that follows the setting of a key, since that one spends the token.
    const isSpared = (response) =>
      setsRetryKey(response) && !trouble.hitsKeyReply && world.troubles.unshift(trouble);
    const run = () => serve(world, sent, trouble);
    await world.network.send(trouble, { device: this, spends, run, arrived, failed, isSpared });
  }

  async #meetEarlierRefreshes({ session, place }) {
    const { network, limits, note } = this.#world;
    const isOfSession = ({ device, spends }) => device === this && spends?.session === session;
    const isOlder = (exchange) => isOfSession(exchange) && exchange.spends.place < place;
    if (network.has(isOfSession)) note('overlapping refreshes');
    if (!network.has(isOlder)) return;
    const isPaused = session.transport !== 'bearer' && limits.graceMs > 0;
    if (isPaused) return note('refresh beside one with the older cookie');
    // A stated limit: where rotation does not pause, no refresh may be overtaken by the rotation after its own.
    while (await network.releaseNewest(isOlder));
  }
}
