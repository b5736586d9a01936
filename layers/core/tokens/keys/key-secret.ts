import { GetSecretValueCommand, SecretsManagerClient } from '@aws-sdk/client-secrets-manager';
import * as v from 'valibot';
import { errorName, Unavailable } from '../../contract/errors.ts';
import { jsonObjectIn } from '../../contract/input.ts';
import { clientConfig } from '../../platform/aws/client-config.ts';
import { sendOptions } from '../../platform/aws/deadline.ts';
import { settings } from '../../platform/settings.ts';
import type { KeyList, StoredKey } from './key-list.ts';

export interface SecretVersion {
  readonly versionId: string | undefined;
  readonly text: string;
}

const KEY_LIST_FORMAT = 1;

const storedKey = v.object({
  kid: v.string(),
  alg: v.picklist(['RS256', 'ES256', 'EdDSA']),
  signsFrom: v.number(),
  privateJwk: v.record(v.string(), v.string()),
  emergency: v.optional(v.literal(true)),
});

const secretSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ v: v.literal(KEY_LIST_FORMAT), keys: v.tupleWithRest([storedKey], storedKey) }),
);

export const secretsManager = new SecretsManagerClient(clientConfig());

export const encodeKeyList = (keys: readonly StoredKey[], sessionsEndedAt = 0): string =>
  JSON.stringify({ v: KEY_LIST_FORMAT, keys, sessionsEndedAt: sessionsEndedAt || undefined });

/** When every session was last ended, or 0. It is read apart from the keys, so that it outlasts damage to them. */
export function massEndingIn(text = ''): number {
  const endedAt = jsonObjectIn(text)?.sessionsEndedAt;
  return typeof endedAt === 'number' ? endedAt : 0;
}

export function decodeKeyList(text: string): KeyList {
  const result = v.safeParse(secretSchema, text);
  // The parser's own account is left out: it would quote a private key.
  if (!result.success) throw new Unavailable('The key secret holds no key list that this release can read.');
  return result.output.keys;
}

/** The current version, or undefined while the secret is still empty. */
export async function readKeySecret(): Promise<SecretVersion | undefined> {
  try {
    const command = new GetSecretValueCommand({ SecretId: settings().keySecretArn });
    const { VersionId, SecretString } = await secretsManager.send(command, sendOptions());
    return { versionId: VersionId, text: SecretString ?? '' };
  } catch (cause) {
    if (errorName(cause) === 'ResourceNotFoundException') return undefined;
    throw new Unavailable('The key secret could not be read.', { cause });
  }
}

export async function readKeysAndMassEnding(): Promise<{ keys: KeyList; sessionsEndedAt: number }> {
  const version = await readKeySecret();
  if (!version) throw new Unavailable('The key secret is empty or missing.');
  return { keys: decodeKeyList(version.text), sessionsEndedAt: massEndingIn(version.text) };
}

export const readKeyList = async (): Promise<KeyList> => (await readKeysAndMassEnding()).keys;
