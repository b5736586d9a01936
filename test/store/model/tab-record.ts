import { assert } from 'vitest';
import { keysIn, labelsIn } from '../../../layers/core/contract/jar.ts';
import { accessTokenIn, sessionOfAccessToken, sessionWithId } from './tokens.ts';

/** The routes whose replies tell whose the cookies are. */
const CHECKS = ['/auth/cookies', '/auth/refresh'];

/** What an onlooker knows of one tab, and the checks on what its state shows. */
export class TabRecord {
  #world;
  #tab;
  /** How often the jar had changed hands when the page last loaded or came into view, unless its check failed. */
  #lookedAt;
  /** How often it had when a check of this tab was last answered. */
  #toldAt;
  #wasLastReplyAKey = false;
  #shown;

  constructor(world, tab) {
    this.#world = world;
    this.#tab = tab;
  }

  get #handovers() {
    return this.#tab.device.jarRecord?.handovers ?? 0;
  }

  get #isOnBatonsHost() {
    return this.#tab.app.options.baseUrl === '/';
  }

  get #hasLooked() {
    return this.#lookedAt === this.#handovers;
  }

  /** Script on another origin can't see the cookies change, so it knows only what it has asked since. */
  get #couldKnow() {
    const seesForItself = this.#isOnBatonsHost || this.#tab.app.options.transport !== 'cookie';
    return seesForItself || this.#hasLooked || this.#toldAt === this.#handovers;
  }

  get session() {
    return sessionWithId(this.#world, this.#tab.state.sessionId);
  }

  noteLook() {
    this.#lookedAt = this.#handovers;
  }

  /** `response` is undefined if the request failed. */
  noteReply({ url, handovers }, response) {
    if (!CHECKS.includes(url.pathname)) return;
    this.#wasLastReplyAKey = response?.status === 202;
    if (!response || response.status >= 500) this.#lookedAt = undefined;
    else if (response.status === 200 && handovers === this.#handovers) this.#toldAt = handovers;
  }

  /** Call as a request leaves. Gives the check, so that it fails the test and not the client's call. */
  watchRequest(sent) {
    if (sent.url.pathname === '/auth/logout') return this.#tab.wishes.watchLogoutRequest(sent);
    if (sent.url.pathname === '/auth/refresh') return () => this.#checkKeyWritten(sent);
    if (sent.url.pathname.startsWith('/api/')) return this.#watchCall(sent);
    return undefined;
  }

  /** Baton would make up for a missing key, but at the cost of a second request. */
  #checkKeyWritten({ cookies }) {
    const jar = cookies.join(';');
    const [label] = labelsIn(jar);
    if (!label || !this.#isOnBatonsHost || this.#wasLastReplyAKey) return;
    assert(keysIn(jar, label.tag).length > 0, "Script on Baton's host refreshed with no key in the jar.");
  }

  #watchCall(sent) {
    const runsAs = sessionOfAccessToken(this.#world, accessTokenIn(sent))?.user.userId;
    if (!runsAs) return undefined;
    const { userId } = this.#tab.state;
    const userAtCall = sent.url.searchParams.get('shown') || userId;
    const couldKnow = this.#couldKnow;
    return () => {
      if (!couldKnow) return;
      assert(runsAs === userId, 'A request ran as another user than the state shows.');
      assert(runsAs === userAtCall, 'A request ran as another user than the state showed at the call.');
      this.#world.note(`call by ${this.#tab.app.name}`);
    };
  }

  /** Call when the clients are at rest. */
  checkState() {
    const { session } = this;
    const { app, device, name, state } = this.#tab;
    const before = this.#shown;
    this.#shown = session;
    if (session !== before) this.#world.trace.add(`  ${name} shows ${this.#world.trace.nameOf(session)}`);
    assert(
      !app.loggedOut.has(session) || this.#mayShowAgain(session),
      `${name} shows a session after its logout.`,
    );
    if (session && before && session.user !== before.user) this.#world.note(`change of user in ${app.name}`);
    if (session || !before?.mustLive) return;
    assert(device.jar && device.jar.session !== before, `${name} signed its user out: ${state.reason}.`);
  }

  /** Two stated limits. */
  #mayShowAgain(session) {
    const { app } = this.#tab;
    // A logout can't end a session whose cookies have been replaced, and a late reply can bring them back.
    if (session.endedAt === undefined) return session.wasPutBack;
    // If someone else then ends it, this app has yet to hear of that.
    const logout = app.loggedOut.get(session);
    if (logout.lackedCookies && session.wasPutBack) return true;
    // With no lock, a login that is still checking its cookies can't know of a logout that has been delivered.
    return !app.lock && logout.racedLogin;
  }

  /** Call after a look. One that met no trouble must have found the session of the cookies. */
  checkLook() {
    const { device, name } = this.#tab;
    const held = device.jar?.session;
    const isClearCase = held?.mustLive && held.id === device.jar.labelledSessionId && device.isQuiet;
    if (!isClearCase || !this.#hasLooked) return;
    assert(this.session === held, `${name} has looked, and does not show the session of the cookies.`);
  }
}
