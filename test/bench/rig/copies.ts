import { createPrivateKey, randomBytes, sign } from 'node:crypto';
import { hashUserId, sessionKey } from '../../../layers/core/platform/table/item-keys.ts';
import { payloadOf } from '../../support/events.ts';

/**
 * Starts one real session and gives ways to copy it under other ids. Starting thousands through the admin
 * function would take minutes.
 */
export async function sessionCopier(rig, claims?) {
  const [{ access_token: token, session_id }] = await rig.sessions(1, claims);
  const item = (await rig.table.items()).find(({ sk }) => sk.S.endsWith(session_id));
  const key = createPrivateKey({ key: (await rig.keys())[0].privateJwk, format: 'jwk' });
  const [header] = token.split('.');

  return {
    ids: (userId = crypto.randomUUID()) => ({ userId, sessionId: randomBytes(16).toString('hex') }),
    itemOf({ userId, sessionId }) {
      const { pk, sk } = sessionKey({ userHash: hashUserId(userId), sessionId });
      return { ...item, pk: { S: pk }, sk: { S: sk }, userId: { S: userId } };
    },
    tokenOf({ userId, sessionId }) {
      const payload = JSON.stringify({ ...payloadOf(token), sub: userId, sid: sessionId });
      const signed = `${header}.${Buffer.from(payload).toString('base64url')}`;
      return `${signed}.${sign('sha256', Buffer.from(signed), key).toString('base64url')}`;
    },
  };
}
