import type { Note } from '../../common/note.ts';
import { auth } from './auth.ts';
import { UserError } from './errors.ts';

const TIMEOUT_MS = 30_000;

async function call(method: string, path: string, body?: object): Promise<Response> {
  // `auth.fetch` refreshes the session whenever a call needs it.
  const reply = await auth.fetch(path, {
    method,
    signal: AbortSignal.timeout(TIMEOUT_MS),
    ...(body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }),
  });
  if (reply.ok) return reply;

  // A reply from the gateway or a proxy has no description, and may not be JSON.
  const problem = await reply.json().catch(() => undefined);
  if (reply.status < 500 && problem?.error_description) throw new UserError(problem.error_description);
  throw new Error(`${method} ${path} was answered with ${reply.status}.`);
}

export async function listNotes(): Promise<Note[]> {
  const { notes } = await (await call('GET', '/api/notes')).json();
  return notes;
}

/** A second call with the same id adds nothing. */
export async function addNote(id: string, text: string): Promise<Note> {
  return (await call('POST', '/api/notes', { id, text })).json();
}

/** It is refused if the note has changed since `version`. */
export async function editNote(id: string, text: string, version: number): Promise<Note> {
  return (await call('PUT', `/api/notes/${id}`, { text, version })).json();
}

export async function deleteNote(id: string): Promise<void> {
  await call('DELETE', `/api/notes/${id}`);
}
