import { Cookie, CookieJar } from 'tough-cookie';
import { COOKIES } from '../../../layers/core/contract/cookie-names.ts';
import { labelsIn } from '../../../layers/core/contract/jar.ts';
import { cookieOf, sessionOfRefreshToken } from './tokens.ts';

/** A browser's cookies. `home` is the origin that has Baton's. */
export class Jar {
  #world;
  #home;
  #cookies;

  constructor(world, home, cookies = new CookieJar()) {
    this.#world = world;
    this.#home = home;
    this.#cookies = cookies;
  }

  copy() {
    return new Jar(this.#world, this.#home, this.#cookies.cloneSync());
  }

  /** Gives `name=value` pairs. */
  read(url, { isScript = false } = {}) {
    return this.#cookies.getCookiesSync(url, { http: !isScript }).map((cookie) => cookie.cookieString());
  }

  write(url, line, { isScript = false } = {}) {
    const cookie = Cookie.parse(line);
    // tough-cookie would count Max-Age from the cookie's last use.
    if (cookie.maxAge !== null) cookie.expires = new Date(Date.now() + cookie.maxAge * 1000);
    cookie.maxAge = null;
    // A browser ignores a script's write to an HttpOnly cookie.
    this.#cookies.setCookieSync(cookie, url, { http: !isScript, ignoreError: isScript });
  }

  get refreshToken() {
    return cookieOf(this.read(this.#home), COOKIES.refresh);
  }

  get session() {
    return sessionOfRefreshToken(this.#world, this.refreshToken);
  }

  /** It differs from that of the refresh cookie after a late reply that brought only an access token. */
  get labelledSessionId() {
    return labelsIn(this.read(this.#home).join(';'))[0]?.sessionId;
  }
}
