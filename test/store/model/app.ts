/** One Web Lock, which is all that a client asks for. */
class Lock {
  #holder;
  #waiting = [];

  async request(tab, { signal, steal }, callback) {
    const { promise, resolve, reject } = Promise.withResolvers();
    const claim = { tab, grant: resolve };
    signal?.addEventListener('abort', () => {
      this.#waiting = this.#waiting.filter((other) => other !== claim);
      reject(signal.reason);
    });
    if (steal) this.#waiting.unshift(claim);
    else this.#waiting.push(claim);
    if (steal || !this.#holder) this.#passOn();
    await promise;
    await callback();
    if (this.#holder === claim) this.#passOn();
  }

  #passOn() {
    this.#holder = this.#waiting.shift();
    this.#holder?.grant();
  }

  forget(tab) {
    this.#waiting = this.#waiting.filter((claim) => claim.tab !== tab);
    if (this.#holder?.tab === tab) this.#passOn();
  }
}

/** What the tabs of one app on one device share. A phone's app has no `origin`. */
export class App {
  tabs = new Set();
  /** The sessions that the user has logged out of in this app. */
  loggedOut = new Map();
  /** The user has logged out in a tab that did not yet know whether anyone was signed in. */
  hasBlindLogout = false;
  #items = new Map();

  storage = {
    getItem: (name) => this.#items.get(name) ?? null,
    setItem: (name, text) => this.#items.set(name, text),
    removeItem: (name) => this.#items.delete(name),
  };

  /** `options` are those of `createSessionClient`. */
  constructor({ name, origin, hasLocks, ...options }) {
    Object.assign(this, { name, origin, options, lock: hasLocks ? new Lock() : undefined });
  }

  get hasStoredRetryKey() {
    return [...this.#items.values()].some((text) => JSON.parse(text).retryKey);
  }

  tellOtherTabs(sender, event) {
    for (const tab of this.tabs) if (tab !== sender) tab.dispatch(event);
  }

  clearStorage(sender) {
    this.#items.clear();
    this.tellOtherTabs(sender, 'storage');
  }
}
