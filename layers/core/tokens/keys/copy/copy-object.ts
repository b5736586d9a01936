import aws4 from 'aws4';
import type { JWK } from 'jose';
import { KEYS_MAX_AGE_MS, type KeyCopyLocation, RIDE_OUT_MS } from '../../../contract/key-copy.ts';
import { CLOCK_SKEW_SECONDS } from '../../../contract/token-profile.ts';
import { type NodeReply, type NodeRequest, nodeRequest } from '../../verify/node-request.ts';

/** What the S3 object holds. */
export interface KeyCopy {
  readonly keys: JWK[];
  /** When the list's oldest key began to sign. A list from before a revocation has a lower one. */
  readonly since: number;
  /** When the secret was known to hold these keys. */
  readonly checkedAt: number;
}

const TIMEOUT_MS = 1500;

function isYoungerThan({ checkedAt }: KeyCopy, maxAgeMs: number): boolean {
  const age = Date.now() - checkedAt;
  return age >= -CLOCK_SKEW_SECONDS * 1000 && age < maxAgeMs;
}

/** A copy runs out by itself, so that no failure to replace it can keep a revoked key trusted. */
export const isLive = (copy: KeyCopy): boolean => isYoungerThan(copy, KEYS_MAX_AGE_MS);

/** A copy that has run out still disproves an earlier list, for as long as a function may be holding on to one. */
export const isRecent = (copy: KeyCopy): boolean => isYoungerThan(copy, RIDE_OUT_MS);

/** `since` comes first, because a read of the secret can lag behind a revocation. */
export const outranks = (one: KeyCopy, other: KeyCopy): boolean =>
  one.since === other.since ? one.checkedAt > other.checkedAt : one.since > other.since;

/** One signed request. The AWS SDK would make the authorizer several times as large, and slower to start. */
function send({ url, owner }: KeyCopyLocation, { method, headers, body }: NodeRequest): Promise<NodeReply> {
  const { host, pathname: path } = new URL(url);
  const signed = aws4.sign({
    service: 's3',
    region: process.env.AWS_REGION,
    host,
    path,
    method,
    headers: { ...headers, 'x-amz-expected-bucket-owner': owner },
    body,
  });
  return nodeRequest(url, TIMEOUT_MS, { method, headers: signed.headers as NodeRequest['headers'], body });
}

/** Named as the SDK would name it. The rest of the reply is left out: it may quote the session token. */
function errorOf({ status, text }: NodeReply): Error {
  const name = /<Code>(\w+)<\/Code>/.exec(text)?.[1] ?? 'Error';
  return Object.assign(new Error(`S3 answered ${status}.`), { name });
}

function parse(text: string): KeyCopy | undefined {
  try {
    const { keys, since, checkedAt } = JSON.parse(text);
    const isWhole = keys.length > 0 && keys.every(isKey) && [since, checkedAt].every(Number.isFinite);
    return isWhole ? { keys, since, checkedAt } : undefined;
  } catch {
    return undefined;
  }
}

const isKey = (jwk: JWK): boolean => typeof jwk.kid === 'string';

/** With no `etag` there is no object. With no `copy` there is none that can be used. */
export async function readCopy(location: KeyCopyLocation): Promise<{ etag?: string; copy?: KeyCopy }> {
  const reply = await send(location, { method: 'GET' });
  if (reply.status === 404) return {};
  if (reply.status !== 200) throw errorOf(reply);
  return { etag: reply.etag, copy: parse(reply.text) };
}

/** Throws unless the object is still the one that had this `etag`. */
export async function replaceCopy(
  location: KeyCopyLocation,
  etag: string | undefined,
  copy: KeyCopy,
): Promise<void> {
  const condition = etag === undefined ? { 'if-none-match': '*' } : { 'if-match': etag };
  const headers = { 'content-type': 'application/json', ...condition };
  const reply = await send(location, { method: 'PUT', headers, body: JSON.stringify(copy) });
  if (reply.status !== 200) throw errorOf(reply);
}

export async function deleteCopy(location: KeyCopyLocation): Promise<void> {
  const reply = await send(location, { method: 'DELETE' });
  if (reply.status !== 204 && reply.status !== 404) throw errorOf(reply);
}
