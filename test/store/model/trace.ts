import { allKeysIn } from '../../../layers/core/contract/jar.ts';
import { readGrant, refreshTokenIn, sessionOfRefreshToken } from './tokens.ts';

/** Tells a failed history in words. `s2.1` is the second refresh token of the third session. */
export class Trace {
  #lines = [];
  #startedAt = Date.now();
  #world;

  constructor(world) {
    this.#world = world;
  }

  add(line) {
    this.#lines.push(`${(Date.now() - this.#startedAt) / 1000} s: ${line}`);
  }

  nameOf(session) {
    return session ? `s${this.#world.sessions.indexOf(session)}` : 'none';
  }

  nameOfToken(token) {
    const session = sessionOfRefreshToken(this.#world, token);
    if (session) return `${this.nameOf(session)}.${session.tokens.indexOf(token)}`;
    return token ? 'a new token' : 'no token';
  }

  atBaton(route, request, reply) {
    const inJar = allKeysIn(request.cookies?.join(';') ?? '').map(({ value }) => value);
    const keys = inJar.concat(request.headers?.['idempotency-key'] ?? []).map((key) => key.slice(0, 4));
    const { status, reason, refreshToken } = readGrant(reply);
    const asked = `${route} with ${this.nameOfToken(refreshTokenIn(request))} and keys [${keys}]`;
    this.add(`    Baton answers ${asked}: ${status}, ${reason ?? this.nameOfToken(refreshToken)}`);
  }

  toString() {
    return this.#lines.join('\n');
  }
}
