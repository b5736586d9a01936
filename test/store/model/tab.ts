import { createSessionClient, SessionError } from '../../../client/session/index.ts';
import { replaceGlobals } from './globals.ts';
import { TabRecord } from './tab-record.ts';
import { Wishes } from './wishes.ts';

/** One run of the shipped client: a page from its load until it is closed, or a launch of a phone's app. */
export class Tab {
  isOpen = true;
  #world;
  #listeners = {};
  #client;

  constructor(world, device, app, number) {
    Object.assign(this, { device, app, number, name: `${app.name} (tab ${number})` });
    this.#world = world;
    this.record = new TabRecord(world, this);
    this.wishes = new Wishes(world, this);
    app.tabs.add(this);

    const restoreGlobals = replaceGlobals(app.origin ? this.#browserGlobals() : {});
    const fetch = (input, init) => this.fetch(input, init);
    const options = { ...app.options, fetch, storage: app.origin ? undefined : app.storage };
    this.#client = world.loop.runScript(this, () => createSessionClient(options));
    restoreGlobals();
    this.record.noteLook();
    this.run(async (client) => client.subscribe((state) => this.wishes.noteState(state)));
  }

  #browserGlobals() {
    const tab = this;
    const { app, device } = this;
    const addEventListener = (event, listener) => {
      this.#listeners[event] = listener;
    };
    const request = (_name, options, callback) => app.lock.request(this, options, callback);
    return {
      addEventListener,
      location: new URL(app.origin),
      localStorage: app.storage,
      navigator: { locks: app.lock && { request } },
      document: {
        addEventListener,
        visibilityState: 'visible',
        get cookie() {
          return device.jar.read(app.origin, { isScript: true }).join('; ');
        },
        set cookie(line) {
          device.jar.write(app.origin, line, { isScript: true });
        },
      },
      BroadcastChannel: class {
        addEventListener = addEventListener;
        postMessage = () => app.tellOtherTabs(tab, 'message');
      },
    };
  }

  get state() {
    return this.#client.getState();
  }

  fetch(input, init) {
    return this.device.fetch(new Request(input, init), { tab: this, signal: init?.signal });
  }

  dispatch(event) {
    const { loop } = this.#world;
    loop.queue(() => this.isOpen && loop.runScript(this, this.#listeners[event]));
  }

  /** Starts `script(client)` and does not wait for it. It may fail only in the ways that the client documents. */
  run(script) {
    const { loop, trace } = this.#world;
    loop
      .runScript(this, () => script(this.#client))
      .catch((error) => {
        trace.add(`  ${this.name} gets ${error.code ?? error.message}`);
        if (error.code === 'user_changed') this.#world.note('call refused since the user changed');
        const isExpected = error instanceof SessionError || error.message === 'Failed to fetch';
        if (!isExpected) loop.queue(() => Promise.reject(error));
      });
  }

  comeIntoView() {
    this.record.noteLook();
    if (this.app.origin) this.dispatch('visibilitychange');
    else this.run((client) => client.restore());
  }

  /** Its requests go on, but it hears no more of them. */
  close() {
    this.isOpen = false;
    this.app.tabs.delete(this);
    this.app.lock?.forget(this);
  }
}
