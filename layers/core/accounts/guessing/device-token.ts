import { randomBytes } from 'node:crypto';
import { labelledHash } from '../../platform/hash.ts';

const PREFIX = 'btd1_';
// 36 bytes fill 48 characters exactly, so a token has one spelling.
const SHAPE = /^btd1_[\w-]{48}$/;
const SECRET_BYTES = 32;
const CHECKSUM_BYTES = 4;

function tokenOf(secret: Buffer): string {
  const checksum = labelledHash('device-checksum', secret).subarray(0, CHECKSUM_BYTES);
  return PREFIX + Buffer.concat([secret, checksum]).toString('base64url');
}

/** A device token names no user, so that one token serves every account that signs in on the device. */
export const newDeviceToken = (): string => tokenOf(randomBytes(SECRET_BYTES));

/** The checksum keeps a placeholder or a damaged token from being taken on as a device's own. */
export function isDeviceToken(value: unknown): value is string {
  if (typeof value !== 'string' || !SHAPE.test(value)) return false;
  return tokenOf(Buffer.from(value.slice(PREFIX.length), 'base64url').subarray(0, SECRET_BYTES)) === value;
}
