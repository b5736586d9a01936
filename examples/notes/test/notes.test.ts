import { type LocalUser, startLocalApp } from 'baton-auth/testing';
import { afterAll, expect, test } from 'vitest';
import { MAX_CHARACTERS, MAX_NOTES, type Note } from '../common/note.ts';

// This runs the stack of cdk.json, with its real routes, authorizer and permissions.
// Each `signIn` makes a new user, so the tests share the app but no notes.
const app = await startLocalApp();
afterAll(() => app.stop());

const send = (user: LocalUser, method: string, path: string, body: unknown) =>
  user.fetch(path, { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });

async function add(user: LocalUser, text: string): Promise<Note> {
  const reply = await send(user, 'POST', '/api/notes', { text });
  expect(reply.status).toBe(201);
  return reply.json();
}

async function textsOf(user: LocalUser): Promise<string[]> {
  const { notes }: { notes: Note[] } = await (await user.fetch('/api/notes')).json();
  return notes.map((note) => note.text);
}

test('a user adds, edits and deletes a note', async () => {
  const alice = await app.signIn();
  const { id } = await add(alice, 'Buy milk');
  expect(await textsOf(alice)).toEqual(['Buy milk']);

  await send(alice, 'PUT', `/api/notes/${id}`, { text: 'Buy oat milk' });
  expect(await textsOf(alice)).toEqual(['Buy oat milk']);

  await alice.fetch(`/api/notes/${id}`, { method: 'DELETE' });
  expect(await textsOf(alice)).toEqual([]);
});

test('nobody else can read, edit or delete it', async () => {
  const alice = await app.signIn();
  const bob = await app.signIn();
  const { id } = await add(alice, 'Private');

  expect(await textsOf(bob)).toEqual([]);
  expect((await send(bob, 'PUT', `/api/notes/${id}`, { text: 'Mine now' })).status).toBe(404);
  await bob.fetch(`/api/notes/${id}`, { method: 'DELETE' });
  expect(await textsOf(alice)).toEqual(['Private']);
});

test('a caller who is not signed in is refused', async () => {
  expect((await fetch(`${app.url}/api/notes`)).status).toBe(401);
});

test('a session that has ended is soon refused', async () => {
  const alice = await app.signIn();
  await app.admin.endSession({ userId: alice.userId, sessionId: alice.sessionId });
  await expect.poll(async () => (await alice.fetch('/api/notes')).status, { timeout: 60_000 }).toBe(401);
});

test.each([
  ['no body', undefined, 'must be JSON'],
  ['no text', null, 'must be a string'],
  ['only spaces', { text: ' \n' }, 'can’t be empty'],
  ['too much text', { text: 'a'.repeat(MAX_CHARACTERS + 1) }, `up to ${MAX_CHARACTERS} characters`],
])('a note with %s is refused with the reason', async (_name, body, reason) => {
  const reply = await send(await app.signIn(), 'POST', '/api/notes', body);
  expect(reply.status).toBe(400);
  expect((await reply.json()).error_description).toContain(reason);
});

test('a full account lists every note, and takes no more', async () => {
  const alice = await app.signIn();
  // Notes of this size fill more than one page of a Query.
  for (let count = 0; count < MAX_NOTES; count++) await add(alice, '📝'.repeat(MAX_CHARACTERS));

  expect(await textsOf(alice)).toHaveLength(MAX_NOTES);
  expect((await send(alice, 'POST', '/api/notes', { text: 'One more' })).status).toBe(409);
});
