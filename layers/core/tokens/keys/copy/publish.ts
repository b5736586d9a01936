import { Unavailable } from '../../../contract/errors.ts';
import type { KeyWriterSettings } from '../../../contract/settings.ts';
import { reportKeyAge } from '../../../platform/audit/audit.ts';
import { settings } from '../../../platform/settings.ts';
import { type KeyList, newestKeyOf, publicKeysOf, sinceOf } from '../key-list.ts';
import { readKeyList } from '../key-secret.ts';
import { deleteCopy, isLive, outranks, readCopy, replaceCopy } from './copy-object.ts';

const ATTEMPTS = 3;

/** Publishes a list that the secret held at `checkedAt`, unless a later one has been published. */
export async function publishKeys(keys: KeyList, checkedAt: number): Promise<void> {
  const { keyCopy } = settings<KeyWriterSettings>();
  const own = { keys: publicKeysOf(keys, Date.now()), since: sinceOf(keys), checkedAt };
  for (let attempt = 1; ; attempt++) {
    try {
      const { etag, copy } = await readCopy(keyCopy);
      if (copy && isLive(copy) && outranks(copy, own)) return;
      return await replaceCopy(keyCopy, etag, own);
    } catch (cause) {
      if (attempt === ATTEMPTS)
        throw new Unavailable('The public keys could not be copied to S3.', { cause });
    }
  }
}

/** Publishes what the secret holds now. It also tells the alarm for an overdue rotation what it saw. */
export async function renewCopy(): Promise<void> {
  const checkedAt = Date.now();
  const keys = await readKeyList();
  reportKeyAge(Math.max(0, Math.floor((checkedAt - newestKeyOf(keys).signsFrom) / 1000)));
  await publishKeys(keys, checkedAt);
}

export const withdrawCopy = (): Promise<void> => deleteCopy(settings<KeyWriterSettings>().keyCopy);
