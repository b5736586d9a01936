/** A hash that another system made, taken apart. */
export interface ForeignHash {
  /** What the right password derives. */
  readonly tag: Buffer;
  derive(password: string): Promise<Buffer>;
}

/** Gives undefined for another algorithm's text, and throws a `HashFault` for its own that can't be used. */
export type HashReader = (text: string) => ForeignHash | undefined;

/** Its message follows the name of the field, and quotes nothing of the hash but a cost. */
export class HashFault extends Error {}

/** A quarter of the login function's memory. */
const MAX_MEMORY_MIB = 256;
/** With a shorter tag, a wrong password could match by chance. */
const MIN_TAG_BYTES = 16;
const MAX_TAG_BYTES = 128;

export const malformed = (algorithm: string): HashFault =>
  new HashFault(`starts like ${algorithm}, but is cut short or malformed`);

/** `what` reads as "bcrypt at cost 20". */
export function requireAtMost(limit: number, value: number, what: string): void {
  if (value > limit) throw new HashFault(`is ${what}, and the limit is ${limit}`);
}

export function requireMemoryFits(algorithm: string, bytes: number): void {
  const mebibytes = Math.ceil(bytes / 2 ** 20);
  requireAtMost(MAX_MEMORY_MIB, mebibytes, `${algorithm} with ${mebibytes} MiB of memory`);
}

export function requireSoundTag(algorithm: string, { length }: Buffer): void {
  if (length >= MIN_TAG_BYTES && length <= MAX_TAG_BYTES) return;
  throw new HashFault(
    `is ${algorithm} with an output of ${length} bytes, and it must have ${MIN_TAG_BYTES} to ${MAX_TAG_BYTES}`,
  );
}
