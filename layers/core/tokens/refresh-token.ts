import { randomBytes } from 'node:crypto';
import { hashedId, labelledHash, labelledMac } from '../platform/hash.ts';
import type { SessionAddress } from '../platform/table/item-keys.ts';

export interface RefreshToken extends SessionAddress {
  /** Fixed for the session, whose id is its hash. */
  readonly family: Buffer;
  /** Changes at each rotation. */
  readonly secret: Buffer;
}

const PREFIX = 'btr1_';
// 69 bytes fill 92 characters exactly, so a token has one spelling.
const SHAPE = /^btr1_[\w-]{92}$/;
const CHECKSUM_BYTES = 5;

const checksumOf = (body: Buffer): Buffer => labelledHash('checksum', body).subarray(0, CHECKSUM_BYTES);

const assemble = (userHash: string, family: Buffer, secret: Buffer): RefreshToken => ({
  userHash,
  sessionId: hashedId('session', family),
  family,
  secret,
});

export const firstRefreshToken = (userHash: string): RefreshToken =>
  assemble(userHash, randomBytes(16), randomBytes(32));

export const newNonce = (): string => randomBytes(16).toString('base64url');

/** It takes both the parent token and the stored nonce to work out a successor. */
export const successorOf = (parent: RefreshToken, nonce: string): RefreshToken => ({
  ...parent,
  secret: labelledMac('successor', parent.secret, nonce),
});

export const hashSecret = (token: RefreshToken): string =>
  labelledHash('secret', token.secret).toString('base64url');

/** Keyed by the token that it spends, so that the table gives no hold on a poorly chosen key. */
export const hashRetryKey = (token: RefreshToken, retryKey: string): string =>
  labelledMac('retry-key', token.secret, retryKey).toString('base64url', 0, 16);

export function encodeRefreshToken({ userHash, family, secret }: RefreshToken): string {
  const body = Buffer.concat([Buffer.from(userHash, 'hex'), family, secret]);
  return PREFIX + Buffer.concat([body, checksumOf(body)]).toString('base64url');
}

/** Gives undefined for anything damaged, which then costs no database call. */
export function decodeRefreshToken(text: string): RefreshToken | undefined {
  if (!SHAPE.test(text)) return undefined;
  const bytes = Buffer.from(text.slice(PREFIX.length), 'base64url');
  const body = bytes.subarray(0, -CHECKSUM_BYTES);
  if (!checksumOf(body).equals(bytes.subarray(-CHECKSUM_BYTES))) return undefined;
  return assemble(body.toString('hex', 0, 16), body.subarray(16, 32), body.subarray(32));
}

/** The well-formed tokens among some presented ones. */
export const decodeRefreshTokens = (texts: readonly string[]): RefreshToken[] =>
  texts.flatMap((text) => decodeRefreshToken(text.trim()) ?? []);
