import type { Api } from '../session/api.ts';
import { ignore } from '../session/promises.ts';
import type { CurrentSession } from '../session/types.ts';

/** Says whether the sign-in is more than so many seconds old. If Baton can't be asked, it says no. */
export type AgeCheck = (seconds: number) => Promise<boolean>;

export function createAgeCheck(signedIn: Api): AgeCheck {
  /** The `auth_time` last seen, when that was, and the earliest that it can have been set, by this device's clock. */
  let known: { readonly authTime: unknown; readonly seenAt: number; readonly setAfter: number } | undefined;

  return async (seconds) => {
    const reply = await signedIn.get<CurrentSession>('session').catch(ignore);
    if (!reply?.body.claims) return false;
    const authTime = reply.body.claims.auth_time;
    const now = Date.now();
    const setAfter = (known?.authTime === authTime ? known?.setAfter : known?.seenAt) ?? -Infinity;
    known = { authTime, seenAt: now, setAfter };
    // However wrong the clock is, a user who has just signed in again is not asked once more.
    if (now - setAfter <= seconds * 1000) return false;
    // A page on another origin can't read this header.
    const serverNow = Date.parse(reply.headers.get('date') ?? '') || now;
    // The header is rounded down to a second.
    return typeof authTime !== 'number' || serverNow / 1000 - authTime >= seconds;
  };
}
