import * as v from 'valibot';
import { isMisencoded, MISENCODED_ADVICE, text } from '../platform/input.ts';
import { lengthOf } from './identifiers.ts';

const MAX_USERNAME_LENGTH = 254;

/** What shows as nothing: Unicode's own list, the rest of what LDAP drops (RFC 4518, 2.2), and blank Braille. */
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cf}\u1806\ufffc\u2800]/gu;

/** Lower-casing can leave text that composes further, and NFKC can leave spaces at the ends. */
const normalise = (typed: string): string => typed.normalize('NFKC').toLowerCase().normalize('NFKC').trim();

const visiblePartOf = (name: string): string => normalise(name.replace(INVISIBLE, ''));

/**
 * The form that all ways of typing one name share. Going through capitals joins ß with ss, ı with i and σ with
 * ς. Lower-casing İ leaves a dot of its own above the i.
 */
export const foldUsername = (name: string): string =>
  normalise(
    visiblePartOf(name)
      .toUpperCase()
      .replace(/I\u0307+/g, 'I'),
  );

/**
 * Where a normalised name may be filed, best match first. New accounts are filed under the folded form, but
 * the first release filed them unfolded, and two of those may fold alike. So the exact name always wins.
 */
export function spellingsOf(username: string): string[] {
  const folded = foldUsername(username);
  const spellings = [
    username,
    visiblePartOf(username),
    folded,
    folded.replaceAll('ς', 'σ'),
    folded.replace(/σ(?!\p{L})/gu, 'ς'),
    folded.replace(/^i/, 'i\u0307'),
  ];
  return [...new Set(spellings)].filter(Boolean);
}

/** Any name that an account may have, normalised. */
export const usernameSchema = v.pipe(
  text,
  v.transform(normalise),
  v.nonEmpty('must not be empty'),
  v.check(
    (name) => lengthOf(name) <= MAX_USERNAME_LENGTH,
    `must be at most ${MAX_USERNAME_LENGTH} characters`,
  ),
  v.check((name) => !/[\p{Cc}\p{Cs}\p{Bidi_Control}]/u.test(name), 'must not contain control characters'),
);

/** A name that a new account may have. */
export const newUsernameSchema = v.pipe(
  usernameSchema,
  v.check((name) => foldUsername(name) !== '', 'must have a visible character'),
  v.check((name) => !isMisencoded(name), MISENCODED_ADVICE),
);
