import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PutSecretValueCommand, UpdateSecretVersionStageCommand } from '@aws-sdk/client-secrets-manager';
import { errorName, Unavailable } from '../../contract/errors.ts';
import { sendOptions } from '../../platform/aws/deadline.ts';
import { settings } from '../../platform/settings.ts';
import type { KeyList, StoredKey } from './key-list.ts';
import { decodeKeyList, encodeKeyList, massEndingIn, readKeySecret, secretsManager } from './key-secret.ts';

const STAGING_LABEL = 'BATON_STAGED';
const ATTEMPTS = 5;
/** Reads are eventually consistent, so the winner's version may take a moment to show. */
const BACK_OFF_MS = 150;
/** AWS does not document which of these means that the label has moved. */
const CONFLICTS = ['InvalidParameterException', 'InvalidRequestException'];

/** PutSecretValue takes no condition, but moving a label from a named version is a compare-and-swap. */
async function swap(fromVersionId: string | undefined, toVersionId: string, text: string): Promise<void> {
  const SecretId = settings().keySecretArn;
  const put = new PutSecretValueCommand({
    SecretId,
    ClientRequestToken: toVersionId,
    SecretString: text,
    VersionStages: [STAGING_LABEL],
  });
  await secretsManager.send(put, sendOptions());
  const move = new UpdateSecretVersionStageCommand({
    SecretId,
    VersionStage: 'AWSCURRENT',
    MoveToVersionId: toVersionId,
    RemoveFromVersionId: fromVersionId,
  });
  await secretsManager.send(move, sendOptions());
}

/** The one way to write the key list. After a conflict `change` runs again, on what the winner wrote. */
export async function changeKeySecret(
  change: (currentText: string | undefined) => Promise<readonly StoredKey[]>,
  sessionsEndedAt = 0,
): Promise<KeyList> {
  const ownVersions = new Set<string | undefined>();
  for (let attempt = 1; ; attempt++) {
    const current = await readKeySecret();
    // The SDK's retry of a move that was applied looks like a conflict.
    if (current && ownVersions.has(current.versionId)) return decodeKeyList(current.text);
    // Dropping this time would bring ended sessions back.
    const massEndingAt = Math.max(sessionsEndedAt, massEndingIn(current?.text));
    const text = encodeKeyList(await change(current?.text), massEndingAt);
    const keys = decodeKeyList(text);
    if (text === current?.text) return keys;
    const versionId = randomUUID();
    ownVersions.add(versionId);
    try {
      await swap(current?.versionId, versionId, text);
      return keys;
    } catch (cause) {
      const mayRetry = attempt < ATTEMPTS && CONFLICTS.includes(errorName(cause));
      if (!mayRetry) throw new Unavailable('The key secret could not be written.', { cause });
      await sleep(BACK_OFF_MS * attempt);
    }
  }
}

export async function noteMassEndingInSecret(endedAt: number): Promise<void> {
  await changeKeySecret(async (text = '') => decodeKeyList(text), endedAt);
}
