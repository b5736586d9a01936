// Every key begins with the user's id, so no call here can reach another user's notes.
import { setTimeout } from 'node:timers/promises';
import {
  type AttributeValue,
  ConditionalCheckFailedException,
  DeleteItemCommand,
  DynamoDBClient,
  GetItemCommand,
  paginateQuery,
  type Select,
  TransactionCanceledException,
  TransactWriteItemsCommand,
  UpdateItemCommand,
} from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import type { Note } from '../common/note.ts';
import { getAccount, isUnchanged } from './accounts.ts';

const client = new DynamoDBClient();
const TableName = process.env.TABLE_NAME;
const DELETES_AT_ONCE = 25;
const TRIES_TO_ADD = 4;

function toNote(item: Record<string, AttributeValue>): Note {
  const { id, text, version, createdAt, updatedAt } = unmarshall(item);
  return { id, text, version, createdAt, updatedAt };
}

/** A Query stops after 1 MB, so one user's notes can take several pages. */
const pagesOf = (userId: string, select: Select) =>
  paginateQuery(
    { client },
    {
      TableName,
      Select: select,
      KeyConditionExpression: 'userId = :userId',
      ExpressionAttributeValues: marshall({ ':userId': userId }),
      // A reload just after a save must show what was saved.
      ConsistentRead: true,
    },
  );

/** The newest comes first. */
export async function listNotes(userId: string): Promise<Note[]> {
  const notes: Note[] = [];
  for await (const { Items = [] } of pagesOf(userId, 'ALL_ATTRIBUTES')) notes.push(...Items.map(toNote));
  return notes.sort((a, b) => b.createdAt.localeCompare(a.createdAt));
}

export async function countNotes(userId: string): Promise<number> {
  let total = 0;
  for await (const { Count = 0 } of pagesOf(userId, 'COUNT')) total += Count;
  return total;
}

export async function hasNote(userId: string, id: string): Promise<boolean> {
  const Key = marshall({ userId, id });
  const { Item } = await client.send(new GetItemCommand({ TableName, Key, ConsistentRead: true }));
  return Item !== undefined;
}

/**
 * If the user already has a note with this id, it gives that note and changes nothing. It gives undefined if their
 * account was deleted after `signedInAt`, because the authorizer goes on admitting such a session for a moment.
 */
export async function addNote(
  userId: string,
  signedInAt: number,
  { id, text }: Pick<Note, 'id' | 'text'>,
): Promise<Note | undefined> {
  const now = new Date().toISOString();
  const note = { id, text, version: 1, createdAt: now, updatedAt: now };
  for (let tries = 1; ; tries++) {
    const account = await getAccount(userId);
    if (account.deletedAt && signedInAt <= account.deletedAt) return undefined;
    const Put = {
      TableName,
      Item: marshall({ userId, ...note, accountVersion: account.version }),
      ConditionExpression: 'attribute_not_exists(id)',
      ReturnValuesOnConditionCheckFailure: 'ALL_OLD' as const,
    };
    try {
      // So the note is either stored before a deletion is recorded, where the erasure finds it, or not at all.
      const TransactItems = [{ Put }, { ConditionCheck: isUnchanged(userId, account) }];
      await client.send(new TransactWriteItemsCommand({ TransactItems }));
      return note;
    } catch (error) {
      if (!(error instanceof TransactionCanceledException)) throw error;
      const stored = error.CancellationReasons?.[0]?.Item;
      if (stored) return toNote(stored);
      if (tries === TRIES_TO_ADD) throw error;
      // An event or another note was written at the same moment. The SDK does not retry that.
      await setTimeout(Math.random() * 50 * tries);
    }
  }
}

/** Gives undefined if the user has no such note, or if it has changed since `version`. */
export async function editNote(
  userId: string,
  id: string,
  text: string,
  version: number,
): Promise<Note | undefined> {
  try {
    const { Attributes } = await client.send(
      new UpdateItemCommand({
        TableName,
        Key: marshall({ userId, id }),
        // The same text overwrites nothing, so a caller can repeat an edit whose reply was lost.
        ConditionExpression: 'version = :version OR #text = :text',
        UpdateExpression: 'SET #text = :text, version = version + :one, updatedAt = :now',
        ExpressionAttributeNames: { '#text': 'text' },
        ExpressionAttributeValues: marshall({
          ':text': text,
          ':version': version,
          ':one': 1,
          ':now': new Date().toISOString(),
        }),
        ReturnValues: 'ALL_NEW',
      }),
    );
    return Attributes && toNote(Attributes);
  } catch (error) {
    if (error instanceof ConditionalCheckFailedException) return undefined;
    throw error;
  }
}

/**
 * Gives false if the note has changed since `version`. It is no error if the note is already gone, so a caller
 * can safely try again.
 */
export async function deleteNote(userId: string, id: string, version?: number): Promise<boolean> {
  const unlessChanged = version !== undefined && {
    ConditionExpression: 'attribute_not_exists(id) OR version = :version',
    ExpressionAttributeValues: marshall({ ':version': version }),
  };
  try {
    await client.send(new DeleteItemCommand({ TableName, Key: marshall({ userId, id }), ...unlessChanged }));
    return true;
  } catch (error) {
    if (error instanceof ConditionalCheckFailedException) return false;
    throw error;
  }
}

/** `addedBefore` is a version of the account. If it fails part of the way, a second call deletes the rest. */
export async function deleteAllNotes(userId: string, { addedBefore = Infinity } = {}): Promise<void> {
  for await (const { Items = [] } of pagesOf(userId, 'ALL_ATTRIBUTES')) {
    const notes = Items.map((item) => unmarshall(item));
    const doomed = notes.filter(({ accountVersion = 0 }) => accountVersion < addedBefore);
    while (doomed.length > 0) {
      await Promise.all(doomed.splice(0, DELETES_AT_ONCE).map(({ id }) => deleteNote(userId, id)));
    }
  }
}
