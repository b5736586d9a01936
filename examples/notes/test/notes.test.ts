import { type LocalUser, startLocalApp } from 'baton-auth/testing';
import { afterAll, expect, test } from 'vitest';
import { MAX_CHARACTERS, MAX_NOTES, type Note } from '../common/note.ts';

// This runs the stack of cdk.json, with its real routes, authorizer and permissions.
// Each `signIn` makes a new user, so the tests share the app but no notes.
const app = await startLocalApp();
afterAll(() => app.stop());

const send = (user: LocalUser, method: string, path: string, body: unknown) =>
  user.fetch(path, { method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) });

async function add(user: LocalUser, text: string, id: string = crypto.randomUUID()): Promise<Note> {
  const reply = await send(user, 'POST', '/api/notes', { id, text });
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

  await send(alice, 'PUT', `/api/notes/${id}`, { text: 'Buy oat milk', version: 1 });
  expect(await textsOf(alice)).toEqual(['Buy oat milk']);

  await alice.fetch(`/api/notes/${id}`, { method: 'DELETE' });
  expect(await textsOf(alice)).toEqual([]);
});

test('nobody else can read, edit or delete it', async () => {
  const alice = await app.signIn();
  const bob = await app.signIn();
  const { id } = await add(alice, 'Private');

  expect(await textsOf(bob)).toEqual([]);
  expect((await send(bob, 'PUT', `/api/notes/${id}`, { text: 'Mine now', version: 1 })).status).toBe(404);
  expect((await add(bob, 'Same id', id)).text).toBe('Same id');
  await bob.fetch(`/api/notes/${id}`, { method: 'DELETE' });
  expect(await textsOf(alice)).toEqual(['Private']);
});

test('a user who has just signed in can delete all their notes, and nobody else’s', async () => {
  const [alice, bob] = [await app.signIn(), await app.signIn()];
  for (const user of [alice, alice, bob]) await add(user, 'Mine');
  // A session that your backend starts counts as a sign-in at that moment.
  expect((await alice.fetch('/api/notes', { method: 'DELETE' })).status).toBe(204);
  expect([await textsOf(alice), await textsOf(bob)]).toEqual([[], ['Mine']]);
});

test('an edit that began from an older version is refused', async () => {
  const alice = await app.signIn();
  const { id, version } = await add(alice, 'First');
  const edit = (body: object) => send(alice, 'PUT', `/api/notes/${id}`, body);
  expect(await (await edit({ text: 'Second', version })).json()).toMatchObject({ version: version + 1 });

  const stale = await edit({ text: 'First', version });
  expect(stale.status).toBe(409);
  expect((await stale.json()).error).toBe('note_changed');
  expect((await edit({ text: 'No version' })).status).toBe(400);
  expect(await textsOf(alice)).toEqual(['Second']);

  // A repeat of the edit that was saved is no conflict.
  expect((await edit({ text: 'Second', version })).status).toBe(200);
});

test('a delete of an older version is refused, and one that worked can be repeated', async () => {
  const alice = await app.signIn();
  const { id, version } = await add(alice, 'First');
  await send(alice, 'PUT', `/api/notes/${id}`, { text: 'Second', version });
  const remove = async (version: number | string) =>
    (await alice.fetch(`/api/notes/${id}?version=${version}`, { method: 'DELETE' })).status;

  expect([await remove(version), await remove(''), await remove('two')]).toEqual([409, 400, 400]);
  expect(await textsOf(alice)).toEqual(['Second']);
  expect([await remove(version + 1), await remove(version + 1)]).toEqual([204, 204]);
  expect(await textsOf(alice)).toEqual([]);
});

test('a repeated add stores one note, and undoes no edit', async () => {
  const alice = await app.signIn();
  const id = crypto.randomUUID();
  const [first, second] = await Promise.all([add(alice, 'Once', id), add(alice, 'Once', id)]);
  expect(second).toEqual(first);

  await send(alice, 'PUT', `/api/notes/${id}`, { text: 'Edited', version: first.version });
  await add(alice, 'Once', id);
  expect(await textsOf(alice)).toEqual(['Edited']);
});

test('a caller who is not signed in is refused', async () => {
  expect((await fetch(`${app.url}/api/notes`)).status).toBe(401);
});

test('a session that has ended is soon refused', async () => {
  const alice = await app.signIn();
  await app.admin.endSession({ userId: alice.userId, sessionId: alice.sessionId });
  await expect.poll(async () => (await alice.fetch('/api/notes')).status, { timeout: 60_000 }).toBe(401);
});

test('a user who deletes their account loses their notes, and nobody else does', async () => {
  const [alice, bob] = [await app.signIn(), await app.signIn()];
  for (const user of [alice, alice, bob]) await add(user, 'Mine');
  expect((await alice.fetch('/auth/account', { method: 'DELETE' })).status).toBe(204);
  await app.settle();

  // Only a new session for the same id can show what is left.
  await fetch(`${app.url}/_local/clock`, { method: 'POST', body: '{"advance_seconds": 1}' });
  const again = await app.signIn({ userId: alice.userId });
  await add(again, 'New');
  expect([await textsOf(again), await textsOf(bob)]).toEqual([['New'], ['Mine']]);
});

test('a token that outlasts its account adds no note, and an id that comes back starts afresh', async () => {
  const { user } = await app.admin.createUser({ username: 'ada', password: 'analytical engine 1843' });
  const { userId } = user;
  const before = await app.signIn({ userId });
  await add(before, 'Old');
  await app.admin.deleteUser({ userId });
  await app.settle();
  // The API refuses it with 410 for the few seconds until the authorizer does.
  const late = await send(before, 'POST', '/api/notes', { id: crypto.randomUUID(), text: 'Late' });
  expect([410, 401]).toContain(late.status);

  await app.admin.importUsers({ users: [{ userId, username: 'ada', passwordHash: null }] });
  await app.settle();
  const after = await app.signIn({ userId });
  await add(after, 'New');
  expect(await textsOf(after)).toEqual(['New']);
});

test.each([
  ['no body', undefined, 'must be JSON'],
  ['no text', null, 'must be a string'],
  ['no id', { text: 'Buy milk' }, 'must be a UUID'],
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
  const text = '📝'.repeat(MAX_CHARACTERS);
  for (let count = 1; count < MAX_NOTES; count++) await add(alice, text);
  // The add that took the last place can be repeated too.
  const last = await add(alice, text);
  await add(alice, text, last.id);

  expect(await textsOf(alice)).toHaveLength(MAX_NOTES);
  const oneMore = await send(alice, 'POST', '/api/notes', { id: crypto.randomUUID(), text: 'One more' });
  expect(oneMore.status).toBe(409);
});
