// A ticket carries a sign-in from one request to the next. Only its hash is stored, and it is spent once.

import { randomBytes } from 'node:crypto';
import { Refusal } from '../contract/errors.ts';
import { jsonBytes } from '../contract/input.ts';
import { visiblePartOf } from '../contract/username.ts';
import { labelledHash, labelledMac } from '../platform/hash.ts';
import { hashUserId, type ItemKey, ticketKey } from '../platform/table/item-keys.ts';
import { getItem, putItem, ttlAt, updateItem } from '../platform/table/table.ts';
import { newUserToken, readUserToken, type UserToken } from '../tokens/user-token.ts';

const PREFIX = 'btt1_';
const MAX_DATA_BYTES = 65_536;

interface TicketKind {
  /** It is in the hash, so that no ticket can be spent for another purpose. */
  readonly name: string;
  readonly minutes: number;
  /** For how long the item is kept, if it has a use after it has expired. */
  readonly keptMinutes?: number;
}

interface TicketItem {
  readonly data: string;
  readonly expiresAt: number;
  readonly spentBy?: string;
}

export const signInExpired = (
  description = 'This attempt has expired, or has been used already. Start again.',
): Refusal => new Refusal('sign_in_expired', description);

/** Takes a code as people type or paste it: in groups, in full-width digits, or with invisible marks. */
export const tidyCode = (typed: string): string => visiblePartOf(typed).replace(/[\s\p{Pd}]/gu, '');

/** However short the code, only someone who has the ticket can test a guess against this. */
export const hashOfAnswer = (ticket: string, code: string): string =>
  labelledMac('code', Buffer.from(ticket), code).toString('base64url');

/** The tickets of one purpose. */
export class Tickets<Data extends object> {
  readonly #kind: TicketKind;

  constructor(kind: TicketKind) {
    this.#kind = kind;
  }

  /** A ticket about a user is stored with their other items, so that deleting them erases it. */
  async issue(given: Data | ((ticket: string) => Data), userId?: string): Promise<string> {
    const token = newUserToken(PREFIX, userId && hashUserId(userId));
    const data = typeof given === 'function' ? given(token.text) : given;
    if (jsonBytes(data) > MAX_DATA_BYTES) {
      throw new Refusal('invalid_request', 'context is too large, or nested too deeply.');
    }
    const { minutes, keptMinutes = minutes } = this.#kind;
    const item: TicketItem = { data: JSON.stringify(data), expiresAt: Date.now() + minutes * 60_000 };
    await putItem(this.#keyOf(token), { ...item, ttl: ttlAt(Date.now() + keptMinutes * 60_000) });
    return token.text;
  }

  /** What is left of a ticket, whether or not it is still good. */
  async find(text: string): Promise<{ data: Partial<Data>; isGood: boolean } | undefined> {
    const token = readUserToken(PREFIX, text);
    const item = token && (await getItem<TicketItem>(this.#keyOf(token)));
    return item && { data: JSON.parse(item.data), isGood: !item.spentBy && Date.now() < item.expiresAt };
  }

  /** Refuses with `sign_in_expired`. Reading a ticket does not spend it. */
  async read(text: string): Promise<Data> {
    const ticket = await this.find(text);
    if (!ticket?.isGood) throw signInExpired();
    return ticket.data as Data;
  }

  /** Of requests that race, all but one are refused with `sign_in_expired`. Only `remains` stays in the table. */
  async spend(text: string, remains: Partial<Data> = {}): Promise<void> {
    const token = readUserToken(PREFIX, text);
    if (!token) throw signInExpired();
    // The second clause lets the SDK's retry of an applied write succeed.
    const spent = await updateItem(this.#keyOf(token), {
      update: 'SET #spentBy = :own, #data = :data',
      condition: '#expiresAt > :now AND attribute_not_exists(#spentBy) OR #spentBy = :own',
      values: { own: randomBytes(8).toString('base64url'), data: JSON.stringify(remains), now: Date.now() },
    });
    if (!spent) throw signInExpired();
  }

  #keyOf({ userHash, text }: UserToken): ItemKey {
    return ticketKey(userHash, labelledHash('ticket', `${this.#kind.name} ${text}`).toString('base64url'));
  }
}
