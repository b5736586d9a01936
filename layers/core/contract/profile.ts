// A user's name, picture and locale. A route, an admin action, a provider and an import read them alike.
import * as v from 'valibot';
import { lengthOf } from './fields.ts';
import { documented, isMisencoded, MISENCODED_ADVICE, text } from './input.ts';
import { DIRECTION_MARKS, visiblePartOf } from './username.ts';

export interface Profile {
  readonly name?: string;
  readonly picture?: string;
  readonly locale?: string;
}

export const MAX_NAME_LENGTH = 200;
const MAX_PICTURE_LENGTH = 2048;
const MAX_LOCALE_LENGTH = 64;

/** On one line, and with no mark that could turn the text around it. */
function tidyName(typed: string): string {
  const parts = typed.replace(DIRECTION_MARKS, '').split(/[ \t-\r\u0085\u2028\u2029]/);
  const name = parts.filter(Boolean).join(' ').trim().normalize('NFC');
  return visiblePartOf(name) === '' ? '' : name;
}

/** Nothing but a host before the path. `URL` also lets a password by, and quotes that would end an HTML attribute. */
function asPicture(typed: string): string | undefined {
  const href = URL.parse(typed)?.href.replaceAll("'", '%27') ?? '';
  return /^https:\/\/[\w.:[\]-]+\//.test(href) ? href : undefined;
}

/** Phones and Unix write `en_US` and `en_US.UTF-8`. */
function asLocale(typed: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(typed.replace(/[.@].*/s, '').replaceAll('_', '-'))[0];
  } catch {
    return undefined;
  }
}

const atMost = (limit: number): v.GenericValidation<string> =>
  v.check((value) => lengthOf(value) <= limit, `must be at most ${limit} characters`);

/** Gives an empty text for a blank one, as a form sends for a field that was left empty. */
const readBy = (
  read: (typed: string) => string | undefined,
  advice: string,
  limit: number,
): v.GenericSchema<string, string> =>
  v.pipe(
    text,
    v.trim(),
    atMost(limit),
    // Undefined would be reported as a missing field.
    v.transform((typed) => typed && (read(typed) ?? null)),
    v.string(advice),
    atMost(limit),
  );

export const nameSchema = documented(
  v.pipe(
    text,
    v.transform(tidyName),
    atMost(MAX_NAME_LENGTH),
    v.check((name) => !/\p{Cc}/u.test(name), 'must not contain control characters'),
    v.check((name) => !isMisencoded(name), MISENCODED_ADVICE),
  ),
  {
    description: 'What the user is called. They chose this text, so show it as text.',
    maxLength: MAX_NAME_LENGTH,
  },
);

export const pictureSchema = documented(
  readBy(asPicture, 'must be an https URL with no user or password in it', MAX_PICTURE_LENGTH),
  { description: "The https URL of the user's picture.", maxLength: MAX_PICTURE_LENGTH },
);

export const localeSchema = documented(
  readBy(asLocale, 'must be a language tag such as de or pt-BR', MAX_LOCALE_LENGTH),
  { description: 'A language tag of BCP 47, such as `de` or `pt-BR`.', maxLength: MAX_LOCALE_LENGTH },
);

/** Null or a blank removes a field, and one that is left out stays as it is. */
export type ProfileChanges = { readonly [Field in keyof Profile]?: string | null };

export const profileChangeFields = {
  name: v.nullish(nameSchema),
  picture: v.nullish(pictureSchema),
  locale: v.nullish(localeSchema),
};

/** The fields that `changes` names, and nothing else that came with them. Undefined is one to remove. */
export function profileFrom({ name, picture, locale }: ProfileChanges): Profile {
  const named = Object.entries({ name, picture, locale }).filter(([, value]) => value !== undefined);
  return Object.fromEntries(named.map(([field, value]) => [field, value || undefined]));
}
