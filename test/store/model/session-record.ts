import { assert } from 'vitest';

const spentNothing = ({ reply }) => reply?.status === 202 || (reply?.status === 200 && !reply.refreshToken);

/**
 * What an onlooker knows of one session from its requests and replies, and the four promises as checks on each
 * reply. It never looks at the table. Requests overlap and faults hide their effect, so it works with bounds:
 * what must have happened, and what may have.
 */
export class SessionRecord {
  /** Every refresh token that the server has given out, in order. */
  tokens;
  accessTokens = [];
  /** Someone has asked to end it. */
  mayBeEnded = false;
  /** Someone has broken the rules with one of its tokens. */
  mayBeStolen = false;
  /** A late reply has put its cookies back in a jar from which they had gone. */
  wasPutBack = false;
  /** When the server first said that it had ended. */
  endedAt;
  /** It may have begun by a call of `endEverySession`, which each function hears of in its own time. */
  mayBeMassEnded = false;
  massEndedBy = Number.POSITIVE_INFINITY;
  /** The passwords that were asked for after it began, by requests that have been answered. */
  outlivedPasswords = [];
  login;
  #wasRefused = false;
  #requests = [];
  /** For each spent token, when its successor was first seen and the retry keys tried up to then. */
  #spendings = [];
  #limits;
  #note;

  constructor({ id, user, transport, refreshToken, sentAt, password }, { limits, note }) {
    Object.assign(this, { id, user, transport, password });
    this.tokens = [refreshToken];
    this.login = { sentAt, answeredAt: Date.now() };
    this.#limits = limits;
    this.#note = note;
  }

  end() {
    this.mayBeEnded = true;
    this.endedAt ??= Date.now();
  }

  /** Nothing has happened that would excuse the loss of it. */
  get mustLive() {
    return !this.mayBeEnded && !this.mayBeStolen && Date.now() < this.expiresNoEarlierThan;
  }

  #requestsWith(place) {
    return this.#requests.filter((request) => request.place === place);
  }

  /** The earliest time at which the token at this place can have been made. */
  madeNoEarlierThan(place) {
    if (place === 0) return this.login.sentAt;
    return this.#requestsWith(place - 1).find((request) => !spentNothing(request)).sentAt;
  }

  get expiresNoEarlierThan() {
    const { idleMs, absoluteMs } = this.#limits;
    return Math.min(this.madeNoEarlierThan(this.tokens.length - 1) + idleMs, this.login.sentAt + absoluteMs);
  }

  get expiresNoLaterThan() {
    const { idleMs, absoluteMs } = this.#limits;
    const unclear = this.#requests.filter(({ reply, hadFault }) => !reply || hadFault);
    const lastUse = Math.max(
      this.#spendings.at(-1)?.seenAt ?? this.login.answeredAt,
      ...unclear.map(({ answeredAt }) => answeredAt ?? Date.now()),
    );
    return Math.min(lastUse + idleMs, this.login.answeredAt + absoluteMs);
  }

  keysTriedWith(place) {
    return [...new Set(this.#requestsWith(place).flatMap(({ keys }) => keys))];
  }

  /** A replay that the grace forgives, whoever sends it. */
  isSurelyInGrace(place) {
    return (
      place === this.tokens.length - 2 &&
      this.#requestsWith(place + 1).length === 0 &&
      Date.now() < this.madeNoEarlierThan(place + 1) + this.#limits.graceMs
    );
  }

  #whyRefused(place, keys) {
    if (Date.now() >= this.massEndedBy) return 'a token from before the end of every session';
    if (this.endedAt !== undefined || this.#wasRefused) return 'a token of an ended session';
    if (Date.now() >= this.expiresNoLaterThan) return 'a token of an expired session';
    if (place < this.tokens.length - 2) return 'a token older than the parent';
    const spending = this.#spendings[place];
    if (!spending || keys.some((key) => spending.keys.includes(key))) return undefined;
    return Date.now() >= spending.seenAt + this.#limits.graceMs ? 'a parent past the grace' : undefined;
  }

  /** Call as a refresh reaches the server, and give the result to `judge` with the reply. */
  present(token, keys) {
    const place = this.tokens.indexOf(token);
    const request = {
      place,
      keys,
      sentAt: Date.now(),
      wasSpent: place < this.tokens.length - 1,
      whyRefused: this.#whyRefused(place, keys),
      mayExpireAt: this.expiresNoEarlierThan,
    };
    this.#requests.push(request);
    return request;
  }

  judge(request, reply, hadFault) {
    Object.assign(request, { reply, hadFault, answeredAt: Date.now() });
    if (reply.status === 200) this.#judgeGrant(request, reply);
    else if (reply.status === 401) this.#judgeRefusal(request, reply);
    else if (reply.status === 202) this.#note('key set by Baton');
    else
      assert(
        reply.status === 503 && (hadFault || this.#mayBeOvertaken(request)),
        `A refresh got ${reply.status}.`,
      );
  }

  /** A cookie is not repeated late if the session rotates or ends while the request runs. */
  #mayBeOvertaken({ place }) {
    const mayHaveChanged = this.#requestsWith(place + 1).length > 0 || this.mayBeEnded || this.mayBeStolen;
    return this.transport !== 'bearer' && mayHaveChanged;
  }

  #judgeGrant({ place, sentAt, wasSpent, whyRefused }, { refreshToken }) {
    assert(!whyRefused, `The server accepted ${whyRefused}.`);
    if (!refreshToken) {
      assert(this.transport !== 'bearer' && !wasSpent, 'Only a current cookie may be held.');
      return this.#note('held cookie');
    }
    const spending = this.#spendings[place];
    if (spending) {
      assert(refreshToken === this.tokens[place + 1], 'The session forked: one token has two successors.');
      return this.#note(
        sentAt < spending.seenAt + this.#limits.graceMs ? 'repeat in grace' : 'repeat by key',
      );
    }
    assert(!this.tokens.includes(refreshToken), 'A refresh gave back a token that was not new.');
    this.#spendings.push({ seenAt: Date.now(), keys: this.keysTriedWith(place) });
    this.tokens.push(refreshToken);
    this.#note(`rotation by ${this.transport}`);
  }

  #judgeRefusal({ whyRefused, mayExpireAt }, { reason }) {
    const hasCause = {
      expired: Date.now() >= mayExpireAt,
      revoked: this.mayBeEnded,
      token_reuse: this.mayBeStolen,
    };
    assert(hasCause[reason], `An honest client was signed out: ${reason}.`);
    if (whyRefused) this.#note(`refusal of ${whyRefused}`);
    // A refresh that began just before the expiry may still land, so only these two are final.
    if (reason === 'expired') return;
    this.#wasRefused = true;
    if (!this.mayBeMassEnded) this.endedAt ??= Date.now();
  }
}
