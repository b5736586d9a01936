// A profile that another system wrote: a provider, an export or a directory. Its user can't correct it, so nothing
// in it is ever a reason to turn them away.
import * as v from 'valibot';
import { localeSchema, MAX_NAME_LENGTH, nameSchema, type Profile, pictureSchema } from './profile.ts';

export interface ForeignProfile extends Partial<Record<keyof Profile, unknown>> {
  /** The given name and the family name, for when there is no `name`. */
  readonly nameParts?: readonly unknown[];
}

export interface Salvage {
  /** It has only the fields that have a value. */
  readonly profile: Profile;
  readonly dropped: readonly (keyof Profile)[];
  readonly isNameCut: boolean;
}

const SCHEMAS = { name: nameSchema, picture: pictureSchema, locale: localeSchema };

/** Ends between two letters as a reader sees them, so that no accent or flag is halved. */
function cut(name: string): string {
  const end = [...name.slice(0, 2 * MAX_NAME_LENGTH)].slice(0, MAX_NAME_LENGTH).join('').length;
  if (end === name.length) return name;
  return name.slice(0, new Intl.Segmenter().segment(name).containing(end)?.index);
}

function nameIn({ name, nameParts = [] }: ForeignProfile, logins: readonly unknown[]): unknown {
  const plain = (text: unknown): unknown =>
    typeof text === 'string' ? text.trim().toLowerCase() : undefined;
  const parts = nameParts.filter((part) => typeof part === 'string').join(' ');
  const isName = (text: unknown): boolean =>
    typeof text === 'string' && text.trim() !== '' && !logins.map(plain).includes(plain(text));
  return [name, parts].find(isName) ?? (typeof name === 'string' ? undefined : name);
}

/**
 * Cuts a name that is too long, and drops whatever else Baton would refuse. Auth0 and others fill an empty name with
 * the user's address or number, so a name that is one of `logins` counts as none.
 */
export function salvageProfile(foreign: ForeignProfile, logins: readonly unknown[] = []): Salvage {
  const whole = nameIn(foreign, logins);
  const name =
    typeof whole === 'string' && !v.safeParse(nameSchema, whole).success
      ? cut(whole.trim().normalize())
      : whole;
  const profile: Partial<Record<keyof Profile, string>> = {};
  const dropped: (keyof Profile)[] = [];
  for (const field of Object.keys(SCHEMAS) as (keyof Profile)[]) {
    const given = field === 'name' ? name : foreign[field];
    const read = v.safeParse(SCHEMAS[field], given ?? '');
    if (!read.success || (field === 'name' && name === '')) dropped.push(field);
    else if (read.output) profile[field] = read.output;
  }
  return { profile, dropped, isNameCut: name !== whole && profile.name !== undefined };
}
