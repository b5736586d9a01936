import { assert } from 'vitest';
import { refreshTokenIn } from './tokens.ts';

const isLogin = ({ url }) => url.pathname.endsWith('/login');

/** Those who take turns with the sender of a request. A visit, or a call to a backend, waits for nobody. */
function turnTakersOf({ tab, url }) {
  if (!tab || !url.pathname.startsWith('/auth/')) return undefined;
  return tab.app.lock ?? tab;
}

/** What an onlooker knows of one jar, and the checks on each reply that lands in it. */
export class JarRecord {
  #world;
  #jar;
  /** The request whose reply did it, for each time that the cookies became another session's, or nobody's. */
  #handovers = [];

  constructor(world, jar) {
    this.#world = world;
    this.#jar = jar;
  }

  get handovers() {
    return this.#handovers.length;
  }

  /** Call before the reply's cookies are stored, and call the result after. */
  watchLanding(sent) {
    const jar = this.#jar;
    const { session, refreshToken, labelledSessionId } = jar;
    return () => {
      if (session && jar.session === session) this.#judgeToken(session, refreshToken, sent);
      else if (session && !isLogin(sent)) this.#judgeLoss(session, sent);
      else if (session && jar.session?.user !== session.user) this.#world.note('login over another user');
      if (jar.session && jar.session !== session && !isLogin(sent)) jar.session.wasPutBack = true;
      if (jar.session !== session || jar.labelledSessionId !== labelledSessionId) this.#handovers.push(sent);
    };
  }

  #judgeToken(session, tokenBefore, sent) {
    if (sent.url.pathname === '/auth/refresh' && refreshTokenIn(sent) !== tokenBefore)
      this.#world.note('reply out of order');
    const isOlder = session.tokens.indexOf(this.#jar.refreshToken) < session.tokens.indexOf(tokenBefore);
    assert(!isOlder || session.mayBeStolen, 'A late reply put an older cookie back.');
  }

  #judgeLoss(session, sent) {
    if (!session.mustLive) return;
    // A stated limit: a browser stores the cookies of a reply even if another party's login has landed since.
    const turnTakers = turnTakersOf(sent);
    const isAnotherParty = (other) => !turnTakers || turnTakersOf(other) !== turnTakers;
    const wasOvertaken = this.#handovers.slice(sent.handovers).some(isAnotherParty);
    assert(wasOvertaken, 'A reply took the cookies of a live session out of the jar.');
  }
}
