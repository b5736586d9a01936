import { sessionWithId } from './tokens.ts';

/** Works out from the calls that a user makes in one tab which sessions they mean to end. No other may end. */
export class Wishes {
  #world;
  #tab;
  #latestSession;
  #logins = new Set();
  /** The logins that were under way when the user logged out. */
  #outrankedLogins = new Set();

  constructor(world, tab) {
    this.#world = world;
    this.#tab = tab;
  }

  /** Hears of every state, however short-lived. */
  noteState({ sessionId }) {
    const session = sessionWithId(this.#world, sessionId);
    if (!session) return;
    if ([...this.#outrankedLogins].some(({ user }) => user === session.user)) session.mayBeEnded = true;
    // A phone logs out of the session that a login replaces.
    const replaced = this.#latestSession;
    if (replaced && replaced !== session && !this.#tab.device.jar) replaced.mayBeEnded = true;
    this.#latestSession = session;
  }

  watchLogin(user, done) {
    const login = { user };
    this.#logins.add(login);
    return done.finally(() => this.#logins.delete(login));
  }

  /** A logout means the session that the state shows, or else that of the cookies, and any login under way. */
  async watchLogout(logOut) {
    const shown = this.#tab.record.session;
    if (shown) this.#meanSession(shown);
    else this.#meanCookies();
    const outranked = [...this.#logins];
    for (const login of outranked) this.#outrankedLogins.add(login);
    await logOut();
    for (const login of outranked) this.#outrankedLogins.delete(login);
  }

  #meanSession(session) {
    const { app } = this.#tab;
    session.mayBeEnded = true;
    app.loggedOut.set(session, { racedLogin: [...app.tabs].some(({ wishes }) => wishes.#logins.size > 0) });
  }

  #meanCookies() {
    const { app, device, state } = this.#tab;
    this.#world.note('logout in a tab that shows nobody');
    if (state.status !== 'signed-out') app.hasBlindLogout = true;
    const held = [device.jar?.session, sessionWithId(this.#world, device.jar?.labelledSessionId)];
    for (const session of held) if (session) session.mayBeEnded = true;
  }

  /** A stated limit: a logout made before the client had learnt who is signed in may never get a name. */
  watchLogoutRequest(sent) {
    const held = this.#tab.device.jar?.session;
    return () => {
      const { app } = this.#tab;
      const { session_id: sessionId } = JSON.parse(sent.text);
      if (held && app.hasBlindLogout && !sessionId) held.mayBeEnded = true;
      const meant = sessionWithId(this.#world, sessionId);
      const logout = app.loggedOut.get(meant);
      if (logout) logout.lackedCookies = held !== meant;
    };
  }
}
