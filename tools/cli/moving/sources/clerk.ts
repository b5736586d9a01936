import type { ForeignProfile } from '../../../../layers/core/contract/foreign-profile.ts';
import { isObject } from '../../../input/parse-json.ts';
import { fromClerk } from './clerk-hashes.ts';
import { otherAddresses, otherPhoneNumbers } from './field-meanings.ts';
import { identitiesOf, type Link } from './identities.ts';
import { profileOf } from './profile.ts';
import { isFalse, Row, RowFault } from './row.ts';
import type { Source } from './source.ts';

/** A space ends an address, but does not part the groups of a phone number or the words before an @. */
const LIST_BREAK = /[|,;]|(?<=@\S{1,255})\s+/;

/** An address or a phone number. */
interface Contact {
  readonly text: string;
  readonly id?: string;
  /** Undefined if the file does not say. */
  readonly isVerified?: boolean;
}

const statusOf = (item: Row): unknown => item.object('verification')?.status;

/** A field may hold one, several in one text, a list of texts, or the Backend API's list of objects. */
function contactsIn(row: Row, name: string, field: string): Contact[] {
  const value = row.value(name);
  if (value === undefined) return [];
  const isList = Array.isArray(value) || (typeof value === 'string' && value.startsWith('['));
  const items = (isList ? row.list(name) : row.text(name)?.trim().split(LIST_BREAK)) ?? [];
  return items.flatMap((item) => {
    const contact = new Row(isObject(item) ? item : { [field]: item });
    const text = contact.text(field)?.trim();
    const isVerified = contact.has('verification') ? statusOf(contact) === 'verified' : undefined;
    return text ? { text, id: contact.text('id'), isVerified } : [];
  });
}

/** The primary address or number, and all of them. One that the user has only claimed is never the primary. */
function contactsOf(row: Row, field: string, plural: string, short: string) {
  const inFields = (...names: string[]) => names.flatMap((name) => contactsIn(row, name, field));
  const verified = inFields(`verified_${plural}`).map((contact) => ({ ...contact, isVerified: true }));
  const listed = [...inFields(short, field, plural), ...verified];
  const primaryId = row.text(`primary_${field}_id`);
  const unverified = inFields(`unverified_${plural}`).map((contact) => ({ ...contact, isVerified: false }));
  const chosen =
    listed.find(({ id }) => id !== undefined && id === primaryId) ??
    listed.find(({ isVerified }) => isVerified !== false);
  const primary = row.text(`primary_${field}`) ?? chosen?.text;
  const all = [...listed, ...unverified];
  const marks = all
    .filter(({ text }) => text.toLowerCase() === primary?.toLowerCase())
    .map(({ isVerified }) => isVerified);
  const isRecorded = primary === undefined || row.has(`verified_${plural}`) || marks.includes(false);
  return {
    primary,
    isVerified: marks.includes(true) || (isRecorded ? false : undefined),
    all: [...(primary ? [primary] : []), ...all.map(({ text }) => text)],
  };
}

function hashOf(row: Row): string | null {
  const digest = row.text(row.has('password_digest') ? 'password_digest' : 'password');
  if (digest !== undefined)
    return fromClerk(digest.trim(), row.text('password_hasher')?.trim().toLowerCase());
  if (!row.flag('password_enabled')) return null;
  // An import never overwrites an account, so one that came in without its password could not get it later.
  if (!row.has('password_digest')) {
    throw new RowFault(
      "It has a password, which Clerk's Backend API leaves out. Add its password_digest and password_hasher from the CSV that Clerk's dashboard exports, or import that file.",
    );
  }
  row.lose({ kind: 'password' });
  return null;
}

/** A link that was begun and never finished has another status. */
const linksOf = (row: Row): Link[] =>
  row
    .rows('external_accounts')
    .filter((link) => (statusOf(link) ?? 'verified') === 'verified')
    .map((link) => ({
      provider: link.text('provider') ?? link.text('object')?.replace(/_account$/, ''),
      subject: link.text('provider_user_id') ?? link.text('google_id'),
      email: link.text('email_address'),
    }));

const profileIn = (row: Row): ForeignProfile => ({
  nameParts: [row.glance('first_name'), row.glance('last_name')],
  // Clerk draws one for a user who has none.
  picture: isFalse(row.glance('has_image')) ? undefined : row.glance('image_url'),
  locale: row.glance('locale'),
});

/** A lock with no end is as good as a ban. */
function isLockedForGood(row: Row): boolean {
  const ends = row.value('lockout_expires_in_seconds') !== undefined;
  if (!row.flag('locked')) return false;
  if (ends) row.lose({ kind: 'lock' });
  return !ends;
}

/** The CSV that Clerk's dashboard exports, the JSON of its migration tool, and its Backend API's list of users. */
export const clerk: Source = {
  name: 'Clerk',
  recognises: (has) =>
    has('password_hasher') || (!has('password_hash') && has('email_addresses', 'primary_email_address')),
  mayLack: ['bans', 'links to providers', 'passkeys'],
  logsInByAddress: true,
  keepsUnverified: (row) => !row.has('primary_email_address'),

  userOf(row) {
    const userId = row.text('id') ?? row.text('user_id') ?? row.required('id');
    const emails = contactsOf(row, 'email_address', 'email_addresses', 'email');
    const phones = contactsOf(row, 'phone_number', 'phone_numbers', 'phone');
    const identities = identitiesOf(row, linksOf(row));
    const username = row.text('username') ?? emails.primary ?? phones.primary ?? (identities && userId);
    if (!username) throw new RowFault('It has no username, address or phone number to be its username.');
    const secret = row.text('totp_secret');
    row.passOver('mfa_enabled_at', 'mfa_disabled_at', 'primary_web3_wallet_id');
    if (secret) row.passOver('totp_enabled', 'two_factor_enabled');
    const user = {
      userId,
      username,
      passwordHash: hashOf(row),
      email: emails.primary ?? null,
      emailVerified: emails.isVerified,
      ...profileOf(row, profileIn(row), emails.primary),
      disabled: isLockedForGood(row) || row.flag('deprovisioned') || row.flag('banned'),
      createdAt: row.time('created_at'),
      totp: secret === undefined ? undefined : { secret },
      identities,
    };
    row.lose(...otherAddresses(emails.all, user), ...otherPhoneNumbers(phones.all, user));
    return user;
  },
};
