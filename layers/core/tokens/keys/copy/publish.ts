import { Unavailable } from '../../../contract/errors.ts';
import type { KeyCopySettings } from '../../../contract/settings.ts';
import { reportKeyAge } from '../../../platform/audit/audit.ts';
import { settings } from '../../../platform/settings.ts';
import { type KeyList, newestKeyOf, publicKeysOf, sinceOf } from '../key-list.ts';
import { readKeyList } from '../key-secret.ts';
import { deleteCopy, isLive, outranks, readCopy, replaceCopy } from './copy-object.ts';

const ATTEMPTS = 3;

async function withRetries(failure: string, work: () => Promise<void>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (cause) {
      if (attempt === ATTEMPTS) throw new Unavailable(failure, { cause });
    }
  }
}

/** Publishes a list that the secret held at `checkedAt`, unless a later one has been published. */
export function publishKeys(keys: KeyList, checkedAt: number): Promise<void> {
  const { keyCopy } = settings<KeyCopySettings>();
  const own = { keys: publicKeysOf(keys, Date.now()), since: sinceOf(keys), checkedAt };
  return withRetries('The public keys could not be copied to S3.', async () => {
    const { etag, copy } = await readCopy(keyCopy);
    if (copy && isLive(copy) && outranks(copy, own)) return;
    await replaceCopy(keyCopy, etag, own);
  });
}

/** Publishes what the secret holds now. It also tells the alarm for an overdue rotation what it saw. */
export async function renewCopy(): Promise<void> {
  const checkedAt = Date.now();
  const keys = await readKeyList();
  reportKeyAge(Math.max(0, Math.floor((checkedAt - newestKeyOf(keys).signsFrom) / 1000)));
  await publishKeys(keys, checkedAt);
}

export const withdrawCopy = (): Promise<void> =>
  withRetries('The public keys could not be deleted from S3.', () =>
    deleteCopy(settings<KeyCopySettings>().keyCopy),
  );
