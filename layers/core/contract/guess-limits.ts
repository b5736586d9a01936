// `npm run reference` writes this file from the source. Change the source, and run that.

/**
 * How many wrong passwords and codes, signups and requests for mail Baton takes before it answers 429. An
 * IP address is one IPv4 address or an IPv6 /64, and a network is an IPv6 /48.
 */
export interface GuessLimits {
  /**
   * Wrong passwords for one username from one IP address, in 15 minutes.
   * Allowed: a whole number from 1 to 1000.
   * @default 10
   */
  readonly perUsernameAndAddress?: number;
  /**
   * Wrong passwords for one username from one network, in an hour.
   * Allowed: a whole number from 1 to 1000.
   * @default 50
   */
  readonly perUsernameAndNetwork?: number;
  /**
   * Wrong passwords for one username from all strangers together, in an hour. The devices that have signed
   * in to it share as many again, and so do the IP addresses.
   * Allowed: a whole number from 1 to 1000.
   * @default 100
   */
  readonly perUsername?: number;
  /**
   * Wrong passwords from one IP address for any usernames, in 15 minutes. Failed passkeys, recovery codes
   * and codes from a provider are counted apart, up to the same number.
   * Allowed: a whole number from 1 to 1000.
   * @default 100
   */
  readonly perAddress?: number;
  /**
   * Wrong passwords from one network for any usernames, in 15 minutes. Failed passkeys, recovery codes and
   * codes from a provider are counted apart, up to the same number.
   * Allowed: a whole number from 1 to 1000.
   * @default 300
   */
  readonly perNetwork?: number;
  /**
   * Wrong passwords for one username from a device that has signed in to it, or from one of its live
   * sessions, in 15 minutes. What other IP addresses and networks have used up does not count against
   * these.
   * Allowed: a whole number from 1 to 1000.
   * @default 10
   */
  readonly perDevice?: number;
  /**
   * Signups from one IP address in 15 minutes, including tries at a name that is taken.
   * Allowed: a whole number from 1 to 1000.
   * @default 100
   */
  readonly signupsPerAddress?: number;
  /**
   * Signups from one network in 15 minutes.
   * Allowed: a whole number from 1 to 1000.
   * @default 300
   */
  readonly signupsPerNetwork?: number;
  /**
   * Requests from one IP address for a password reset, a change of email or a code to sign in with, in 15
   * minutes. A signup's message counts toward the limits on signups instead.
   * Allowed: a whole number from 1 to 1000.
   * @default 30
   */
  readonly mailPerAddress?: number;
  /**
   * Requests from one network for a password reset, a change of email or a code to sign in with, in 15
   * minutes.
   * Allowed: a whole number from 1 to 1000.
   * @default 90
   */
  readonly mailPerNetwork?: number;
  /**
   * Wrong one-time codes for one user, from anywhere, in 15 minutes.
   * Allowed: a whole number from 1 to 1000.
   * @default 10
   */
  readonly codesPerUser?: number;
  /**
   * Wrong one-time codes for one user, from anywhere, in a day.
   * Allowed: a whole number from 1 to 1000.
   * @default 30
   */
  readonly codesPerUserAndDay?: number;
}

export const DEFAULT_GUESS_LIMITS: Required<GuessLimits> = {
  perUsernameAndAddress: 10,
  perUsernameAndNetwork: 50,
  perUsername: 100,
  perAddress: 100,
  perNetwork: 300,
  perDevice: 10,
  signupsPerAddress: 100,
  signupsPerNetwork: 300,
  mailPerAddress: 30,
  mailPerNetwork: 90,
  codesPerUser: 10,
  codesPerUserAndDay: 30,
};
