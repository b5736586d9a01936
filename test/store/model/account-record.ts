import { accountState } from './account-rules.ts';
import { Possibilities } from './possibilities.ts';

/** A stated limit: a change that fails or is overtaken may keep its address from other accounts for this long. */
const RESERVED_MS = 5 * 60_000;

/** What an onlooker knows of the built-in accounts from requests, replies and mail. It never looks at the table. */
export class AccountRecord extends Possibilities {
  /** The requests that may have claimed an address, or failed to give one up. */
  #claims = [];

  /** As `watch`, for a request that may give the account at `who` an address or take one from it. */
  watchClaim(who, rule) {
    const sentAt = Date.now();
    const finished = this.#claims.filter(({ answeredAt }) => answeredAt !== undefined);
    const mayStand = (claim) =>
      !finished.includes(claim) ||
      ((claim.request.isRaced || claim.request.invocation.hadFault) &&
        sentAt < claim.answeredAt + RESERVED_MS);
    const mayBeReserved = () => this.#claims.some((claim) => claim.who !== who && mayStand(claim));
    const request = this.watch(() =>
      (mayBeReserved() ? [false, true] : [false]).map(
        (isReserved) => (accounts) => rule(accounts, isReserved),
      ),
    );
    const claim = { who, request };
    this.#claims.push(claim);
    const noted =
      (settle) =>
      (...input) => {
        claim.answeredAt = Date.now();
        settle(...input);
      };
    return Object.assign(request, { answer: noted(request.answer), fail: noted(request.fail) });
  }

  /** The values that a field of an account may have. */
  possible(who, field) {
    return [...new Set(this.states.map((accounts) => accounts[who][field]))];
  }

  mayBeGranted({ who, id }) {
    return this.states.some((accounts) => accounts[who].grants.includes(id));
  }

  forgetGrant(id) {
    this.forget((accounts) => {
      for (const account of accounts) account.grants = account.grants.filter((other) => other !== id);
    });
  }

  /** Call as a session is put to use, and call the result if it works: no failed change has then replaced its password. */
  watchUse({ user, outlivedPasswords = [] }) {
    const passwords = [...outlivedPasswords];
    return () =>
      passwords.length > 0 &&
      this.ruleOut('an old session beside the new password', (accounts) =>
        passwords.includes(accounts[user.who].password),
      );
  }
}

export const recordOf = (accounts) => new AccountRecord(accounts.map(accountState));

/** Judges a change by its reply's status. `outcomes` lists those that each status stands for. */
export function settle(request, what, { status }, outcomes) {
  if (status === 503) request.fail();
  else request.answer(`a ${status} to ${what}`, (outcome) => outcomes[status]?.includes(outcome));
}
