import type { APIGatewayProxyEventV2 } from 'aws-lambda';
import { type Session, sessionFrom } from 'baton-auth/verify';
import { MAX_NOTES } from '../common/note.ts';
import { noteIdFrom, textFrom, versionFrom, versionInQuery } from './input.ts';
import { errorReply, json, Refusal, type Reply } from './reply.ts';
import { addNote, countNotes, deleteAllNotes, deleteNote, editNote, hasNote, listNotes } from './store.ts';

type Route = (session: Session, event: APIGatewayProxyEventV2) => Promise<Reply>;

const ROUTES: Record<string, Route> = {
  'GET /api/notes': async ({ userId }) => json(200, { notes: await listNotes(userId) }),

  'POST /api/notes': async ({ userId, claims }, event) => {
    const text = textFrom(event);
    // The client chooses the id, so it can repeat a request whose reply was lost.
    const id = noteIdFrom(event);
    // Requests that arrive together can each take the last place. The limit leaves room for that.
    if ((await countNotes(userId)) >= MAX_NOTES && !(await hasNote(userId, id))) {
      throw new Refusal(409, 'too_many_notes', `You can keep up to ${MAX_NOTES} notes. Delete one first.`);
    }
    const note = await addNote(userId, Number(claims.auth_time ?? 0), { id, text });
    if (note) return json(201, note);
    throw new Refusal(410, 'account_deleted', 'Your text was not saved, because your account was deleted.');
  },

  // The authorizer of this route has also checked that the user signed in a moment ago.
  'DELETE /api/notes': async ({ userId }) => {
    await deleteAllNotes(userId);
    return { statusCode: 204 };
  },

  'PUT /api/notes/{id}': async ({ userId }, event) => {
    const id = noteIdFrom(event);
    const note = await editNote(userId, id, textFrom(event), versionFrom(event));
    if (note) return json(200, note);
    if (await hasNote(userId, id)) {
      throw new Refusal(409, 'note_changed', 'Your text was not saved, because the note has changed.');
    }
    throw new Refusal(404, 'note_not_found', 'Your text was not saved, because the note is gone.');
  },

  'DELETE /api/notes/{id}': async ({ userId }, event) => {
    if (await deleteNote(userId, noteIdFrom(event), versionInQuery(event))) return { statusCode: 204 };
    throw new Refusal(409, 'note_changed', 'Nothing was deleted, because the note has changed.');
  },
};

export async function handler(event: APIGatewayProxyEventV2): Promise<Reply> {
  try {
    // The authorizer has already checked the token. The user's id comes from it, never from the request.
    const session = sessionFrom(event);
    const route = ROUTES[event.routeKey];
    if (!route) throw new Error(`The stack has the route ${event.routeKey}, but this function does not.`);
    return await route(session, event);
  } catch (error) {
    return errorReply(error);
  }
}
