import { auth0 } from './auth0.ts';
import { baton } from './baton.ts';
import { clerk } from './clerk.ts';
import { django } from './django.ts';
import { firebase } from './firebase.ts';
import { keyOf } from './row.ts';
import type { Source } from './source.ts';
import { supabase } from './supabase.ts';

/** Baton's own is last, because the others have its fields too. */
const SOURCES = [django, firebase, auth0, supabase, clerk, baton];

export const KNOWN_SOURCES =
  'Baton reads rows with username and password_hash, and the exports of Auth0, Clerk, Django, Firebase and Supabase.';

/** The system whose rows have fields of these names. */
export function sourceWith(names: readonly string[]): Source | undefined {
  const keys = new Set(names.map(keyOf));
  return SOURCES.find(({ telltales }) => telltales.some((name) => keys.has(keyOf(name))));
}
