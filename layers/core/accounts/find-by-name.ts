import { asEmailAddress } from '../contract/email-address.ts';
import { foldUsername } from '../contract/username.ts';
import { together } from '../platform/together.ts';
import type { Account } from './account.ts';
import { getAccount } from './account-store.ts';
import { newUserId } from './identifiers.ts';
import { bears, holderOf, type NameUse, readName } from './name-claims.ts';
import { spellingsOf } from './username.ts';

interface Lead {
  readonly name: string;
  readonly use: NameUse;
  readonly userId: string;
  /** The name under which that account is filed. */
  readonly filedAs: string;
}

export interface LocatedName {
  /** The name under which the account is filed, or would be if there were one. */
  readonly name: string;
  readonly readAccount: () => Promise<Account | undefined>;
}

/** Whom a normalised name may stand for, in one round trip. Whoever has verified it as an address comes first. */
async function leadsOf(username: string): Promise<Lead[]> {
  const address = asEmailAddress(username);
  const spellings = spellingsOf(username);
  const names = [...new Set([...(address ? [address] : []), ...spellings])];
  const items = new Map(await together(names.map(async (name) => [name, await readName(name)] as const)));
  const { addressOf, countedAs } = items.get(address ?? '') ?? {};
  const leads = [
    { name: address, use: 'address', userId: addressOf, filedAs: countedAs },
    ...spellings.map((name) => ({ name, use: 'username', userId: items.get(name)?.userId, filedAs: name })),
  ];
  return leads.filter((lead): lead is Lead => lead.userId !== undefined);
}

async function follow(leads: readonly Lead[]): Promise<Account | undefined> {
  const userIds = [...new Set(leads.map(({ userId }) => userId))];
  const accounts = await together(userIds.map(getAccount));
  const accountOf = ({ userId }: Lead): Account | undefined => accounts[userIds.indexOf(userId)];
  const best = leads.find((lead) => bears(accountOf(lead), lead.use, lead.name));
  return best && accountOf(best);
}

/** The account that a normalised username, or a verified address, logs in to. */
export const getAccountByName = async (username: string): Promise<Account | undefined> =>
  follow(await leadsOf(username));

/** It reads even for nobody, so that an unknown name takes as long as a known one. */
const followInEvenTime = (leads: readonly Lead[]): Promise<Account | undefined> =>
  leads.length > 0 ? follow(leads) : getAccount(newUserId());

/** Most names can be filed in only one way, and then nothing is read until the account is wanted. */
export async function locateName(username: string): Promise<LocatedName> {
  if (spellingsOf(username).length === 1 && !asEmailAddress(username)) {
    return { name: username, readAccount: async () => followInEvenTime(await leadsOf(username)) };
  }
  const leads = await leadsOf(username);
  return { name: leads[0]?.filedAs ?? foldUsername(username), readAccount: () => followInEvenTime(leads) };
}

/** Whether the first release filed another account under a spelling of this name, which no claim would notice. */
export async function isTakenUnfolded(username: string, userId: string): Promise<boolean> {
  const unfolded = spellingsOf(username).filter((name) => name !== foldUsername(username));
  const holders = await together(unfolded.map((name) => holderOf(name, 'username')));
  return holders.some((holder) => holder !== undefined && holder.userId !== userId);
}
