// The readers of the table's stream. One that throws gets the same records again, so nothing here is best effort.
import type { AttributeValue } from '@aws-sdk/client-dynamodb';
import { unmarshall } from '@aws-sdk/util-dynamodb';
import type { DynamoDBRecord, DynamoDBStreamEvent } from 'aws-lambda';
import type { Account } from '../../accounts/account.ts';
import { noticesOf } from '../../accounts/email/notices.ts';
import { userEventOf } from '../../accounts/user-event.ts';
import type { AccountEvent, News } from '../../accounts/writer/news.ts';
import { errorName } from '../../contract/errors.ts';
import type { AnnouncerSettings } from '../../contract/settings.ts';
import type { UserEvent } from '../../contract/user-event.ts';
import { type AuditDetail, audit } from '../../platform/audit/audit.ts';
import { log } from '../../platform/audit/log.ts';
import { queueMail } from '../../platform/mail-queue.ts';
import { settings } from '../../platform/settings.ts';

interface StoredChange {
  readonly userId: string;
  readonly news: News;
  readonly before?: Account;
  readonly after?: Account;
}

interface AuditEvent {
  readonly type: AccountEvent;
  readonly detail: AuditDetail;
}

const accountIn = (image: object | undefined): Account | undefined =>
  image && (unmarshall(image as Record<string, AttributeValue>) as Account);

function changeIn({ dynamodb, eventID = '' }: DynamoDBRecord): StoredChange[] {
  const [before, after] = [accountIn(dynamodb?.OldImage), accountIn(dynamodb?.NewImage)];
  if (after) {
    // A sweep's mark, and any write by an earlier release, leave the last news as it is.
    const { userId, news } = after;
    return news && news !== before?.news ? [{ userId, news: JSON.parse(news), before, after }] : [];
  }
  const deletedBy = JSON.parse(before?.deletedBy ?? '{}');
  const news: News = { ...deletedBy, changeId: eventID, at: Date.now(), events: [{ event: 'user_deleted' }] };
  return before ? [{ userId: before.userId, news }] : [];
}

/** The users that an import stored are told of together, apart for each actor. */
export function auditEventsIn({ Records }: DynamoDBStreamEvent): AuditEvent[] {
  const events = Records.flatMap(changeIn).flatMap(({ userId, news }) => {
    const { sessionId, ip, reason, changeId, actor, act } = news;
    return news.events.map(
      ({ event, provider }): AuditEvent => ({
        type: event,
        detail: { userId, sessionId, ip, provider, reason, changeId, actor, act },
      }),
    );
  });
  const imported = events.filter(({ type }) => type === 'users_imported');
  const imports = [...Map.groupBy(imported, ({ detail }) => detail.actor)].map(([actor, own]): AuditEvent => {
    const userIds = own.flatMap(({ detail }) => detail.userId ?? []);
    return { type: 'users_imported', detail: { count: userIds.length, userIds, actor } };
  });
  return [...imports, ...events.filter(({ type }) => type !== 'users_imported')];
}

function userEventIn({ dynamodb }: DynamoDBRecord): UserEvent | [] {
  const [before, after] = [accountIn(dynamodb?.OldImage), accountIn(dynamodb?.NewImage)];
  try {
    return userEventOf(before, after) ?? [];
  } catch (error) {
    // An item that was damaged by hand would fail at every retry, and hold up everyone else for a day.
    log.error('Could not read an account for a user event', {
      userId: after?.userId,
      error: errorName(error),
    });
    return [];
  }
}

async function queueUserEvents({ Records }: DynamoDBStreamEvent): Promise<void> {
  const { userEventQueues } = settings<AnnouncerSettings>();
  if (!userEventQueues) return;
  const { sendToQueues } = await import('../../platform/aws/send-to-queues.ts');
  await sendToQueues(userEventQueues, Records.flatMap(userEventIn));
}

export async function logAndNotify(event: DynamoDBStreamEvent): Promise<void> {
  for (const { type, detail } of auditEventsIn(event)) audit(type, detail);
  // Before the mail, since a retry repeats what came before the failure, and only a handler can tell a repeat.
  await queueUserEvents(event);
  for (const { news, before, after } of event.Records.flatMap(changeIn)) {
    for (const notice of after ? noticesOf(news, before, after) : []) await queueMail(notice, news.at);
  }
}
