// Every key begins with the user's id, so no call here can reach another user's notes.
import { randomUUID } from 'node:crypto';
import {
  type AttributeValue,
  ConditionalCheckFailedException,
  DeleteItemCommand,
  DynamoDBClient,
  PutItemCommand,
  paginateQuery,
  type Select,
  UpdateItemCommand,
} from '@aws-sdk/client-dynamodb';
import { marshall, unmarshall } from '@aws-sdk/util-dynamodb';
import type { Note } from '../common/note.ts';

const client = new DynamoDBClient();
const TableName = process.env.TABLE_NAME;

function toNote(item: Record<string, AttributeValue>): Note {
  const { id, text, createdAt, updatedAt } = unmarshall(item);
  return { id, text, createdAt, updatedAt };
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

export async function addNote(userId: string, text: string): Promise<Note> {
  const now = new Date().toISOString();
  const note = { id: randomUUID(), text, createdAt: now, updatedAt: now };
  await client.send(new PutItemCommand({ TableName, Item: marshall({ userId, ...note }) }));
  return note;
}

/** Gives undefined if the user has no such note. */
export async function editNote(userId: string, id: string, text: string): Promise<Note | undefined> {
  try {
    const { Attributes } = await client.send(
      new UpdateItemCommand({
        TableName,
        Key: marshall({ userId, id }),
        ConditionExpression: 'attribute_exists(id)',
        UpdateExpression: 'SET #text = :text, updatedAt = :now',
        ExpressionAttributeNames: { '#text': 'text' },
        ExpressionAttributeValues: marshall({ ':text': text, ':now': new Date().toISOString() }),
        ReturnValues: 'ALL_NEW',
      }),
    );
    return Attributes && toNote(Attributes);
  } catch (error) {
    if (error instanceof ConditionalCheckFailedException) return undefined;
    throw error;
  }
}

/** It is no error if the note is already gone, so a caller can safely try again. */
export async function deleteNote(userId: string, id: string): Promise<void> {
  await client.send(new DeleteItemCommand({ TableName, Key: marshall({ userId, id }) }));
}
