import { browserSupportsWebAuthnAutofill } from '@simplewebauthn/browser';
import { abortable, ignore } from '../session/promises.ts';
import type { SessionClient } from '../session/types.ts';
import { offerInFields } from './browser.ts';
import { rethrow, unavailable } from './errors.ts';

/** A challenge lasts ten minutes. The rest is for an outage, and for a user who is slow to unlock their passkey. */
const RENEW_AFTER_MS = 5 * 60_000;
const RETRY_MS = 30_000;
/** One long timer would stand still while the device sleeps. */
const LOOK_EVERY_MS = 1000;

interface Challenge {
  readonly options: object;
  readonly askedAt: number;
}

type AskForOptions = () => Promise<object>;

/** A page has one set of fields, so a new autofill request ends the last. */
let latest: AbortController | undefined;

async function newChallenge(ask: AskForOptions): Promise<Challenge> {
  const askedAt = Date.now();
  return { askedAt, options: await ask() };
}

/** The clock may have been set back. */
const hasPassed = (milliseconds: number, since: number): boolean =>
  Math.abs(Date.now() - since) >= milliseconds;

/** Resolves when it has a challenge to replace this one. After the signal it never settles. */
function successorOf({ askedAt }: Challenge, ask: AskForOptions, signal: AbortSignal): Promise<Challenge> {
  return new Promise((resolve) => {
    let triedAt = 0;
    const timer = setInterval(() => {
      // A forgotten tab need not call Baton for days.
      if (globalThis.document?.hidden) return;
      if (!hasPassed(RENEW_AFTER_MS, askedAt) || !hasPassed(RETRY_MS, triedAt)) return;
      triedAt = Date.now();
      newChallenge(ask).then(resolve, ignore);
    }, LOOK_EVERY_MS);
    signal.addEventListener('abort', () => clearInterval(timer));
  });
}

async function offerUntilChosen(ask: AskForOptions, signal: AbortSignal): Promise<object> {
  if (!(await browserSupportsWebAuthnAutofill())) throw unavailable('This browser has no passkey autofill.');
  signal.throwIfAborted();
  let challenge = await abortable(newChallenge(ask), signal);
  for (;;) {
    const round = new AbortController();
    const chosen = offerInFields(challenge.options, round.signal);
    const renewed = successorOf(challenge, ask, round.signal).then((next) => {
      challenge = next;
      return null;
    });
    const credential = await abortable(Promise.race([chosen, renewed]), signal).finally(() => round.abort());
    if (credential) return credential;
  }
}

/** Waits for the user to choose a passkey in a field. The session client is free for other logins meanwhile. */
export function waitForAutofill(
  session: SessionClient,
  ask: AskForOptions,
  signal?: AbortSignal,
): Promise<object> {
  const waiting = new AbortController();
  const stop = (): void => waiting.abort();
  latest?.abort();
  latest = waiting;
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  const unsubscribe = session.subscribe(({ status }) => status === 'signed-in' && stop());
  return offerUntilChosen(ask, waiting.signal)
    .catch((error) => rethrow(error, waiting.signal))
    .finally(() => {
      unsubscribe();
      signal?.removeEventListener('abort', stop);
    });
}
