import { readAddress } from 'baton-auth/client/email';
import type { MouseEvent, SubmitEvent } from 'react';
import { MAX_NAME_CHARACTERS } from '../../common/account.ts';
import { countCharacters } from '../../common/note.ts';
import { UserError } from './errors.ts';

/** Gives the text of a form's field by its name. */
export type FormValues = (name: string) => string;

/** Keeps the browser from sending the form, and reads it. */
export function takeValues(event: SubmitEvent<HTMLFormElement>): FormValues {
  event.preventDefault();
  const data = new FormData(event.currentTarget);
  return (name) => String(data.get(name) ?? '');
}

/** What was typed in a `NameField`. It may be empty. */
export function nameIn(values: FormValues): string {
  // Pasted text can bring tabs and other control characters, which Baton would refuse.
  const name = values('name')
    .replace(/[ \p{Cc}]+/gu, ' ')
    .trim()
    .normalize();
  const count = countCharacters(name);
  if (count <= MAX_NAME_CHARACTERS) return name;
  throw new UserError(`A name can have up to ${MAX_NAME_CHARACTERS} characters, and this one has ${count}.`);
}

/** What was typed in an `AddressField`. An account from `baton users create` may have a name that is no address. */
export function usernameIn(values: FormValues): string {
  const name = values('email').trim();
  // The field's `required` lets spaces through.
  if (name === '') throw new UserError('Enter your email address.');
  return name;
}

/** What was typed in an `AddressField` that mail must be able to reach. */
export function addressIn(values: FormValues): string {
  const address = usernameIn(values);
  if (readAddress(address)) return address;
  throw new UserError('Enter an email address such as name@example.com.');
}

/**
 * For a submit button. A quick reply can arrive between the two clicks of a double click. The second would then
 * submit an empty form, or choose "Save anyway" or "Delete anyway".
 */
export function ignoreSecondClick(event: MouseEvent) {
  if (event.detail > 1) event.preventDefault();
}
