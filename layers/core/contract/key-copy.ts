/** Where a private S3 object holds a copy of the public keys, in the region of the function that is told. */
export interface KeyCopyLocation {
  readonly url: string;
  /** The account's id. Once a bucket is deleted, anyone may take its name. */
  readonly owner: string;
}

export const KEY_COPY_OBJECT = 'public-keys.json';

/** No list of public keys is trusted for longer than this after the secret was read, outages apart. */
export const KEYS_MAX_AGE_MS = 5 * 60_000;

/** For how long a list of keys is still used while no later one can be had. */
export const RIDE_OUT_MS = 3600_000;

/** Often enough that the copy outlasts one missed renewal. */
export const KEY_COPY_RENEWAL_MINUTES = 2;
