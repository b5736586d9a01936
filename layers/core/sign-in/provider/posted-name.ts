// Apple says a person's name only once, beside the first code that it posts back. Nothing signs that field, so only
// the name is read, which the person could have typed themselves.
import { type Identity, nameOfIdentity } from '../../accounts/methods/methods.ts';
import { salvageProfile } from '../../contract/foreign-profile.ts';
import { isJsonObject, jsonObjectIn } from '../../contract/input.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { postedNameKey } from '../../platform/table/item-keys.ts';
import { deleteItem, getItem, putItem, ttlAt } from '../../platform/table/table.ts';
import { Tickets } from '../tickets.ts';
import { presetOf } from './presets.ts';
import { type NamedProvider, providerNamed } from './provider-settings.ts';

/** The field of a callback's query. It has a ticket and not the name, since proxies log URLs. */
export const NAME_TICKET = 'name_ticket';
const KEPT_MS = 24 * 60 * 60_000;

const tickets = new Tickets<{ readonly name: string }>({ name: 'posted-name', minutes: 15 });

const postsName = ({ name, issuer }: NamedProvider): boolean => presetOf(name, issuer).postsName === true;
const keyOf = (identity: Identity) => postedNameKey(nameOfIdentity(identity));

/** Gives a ticket that carries the form's name to the callback, if it has one. */
export async function holdPostedName(
  provider: NamedProvider,
  form: URLSearchParams,
): Promise<string | undefined> {
  const parts = postsName(provider) && jsonObjectIn(form.get('user') ?? '')?.name;
  if (!isJsonObject(parts)) return undefined;
  const { name } = salvageProfile({ nameParts: [parts.firstName, parts.middleName, parts.lastName] }).profile;
  return name && tickets.issue({ name });
}

export async function takePostedName(answer: URLSearchParams): Promise<string | undefined> {
  const ticket = answer.get(NAME_TICKET) ?? '';
  const name = (await tickets.find(ticket))?.data.name;
  if (name) await bestEffort('clear a posted name', tickets.spend(ticket));
  return name;
}

/** For a later attempt, in case this one makes no account. Call it once an ID token has proved the identity. */
export async function keepPostedName(identity: Identity, name: string): Promise<void> {
  const expiresAt = Date.now() + KEPT_MS;
  await putItem(keyOf(identity), { name, expiresAt, ttl: ttlAt(expiresAt) });
}

export async function keptNameOf(identity: Identity): Promise<string | undefined> {
  if (!postsName(providerNamed(identity.provider))) return undefined;
  const kept = await getItem<{ name: string; expiresAt: number }>(keyOf(identity));
  return kept && Date.now() < kept.expiresAt ? kept.name : undefined;
}

/** Call it once an account has the identity, so that deleting the account leaves no name behind. */
export async function forgetKeptName(identity: Identity): Promise<void> {
  if (postsName(providerNamed(identity.provider)))
    await bestEffort('clear a posted name', deleteItem(keyOf(identity)));
}
