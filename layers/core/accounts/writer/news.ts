// A write stores what it did in the account, and the readers of the table's stream announce it from there. So a
// change that was stored is announced even if its request died just after.
import { type Acting, acting } from '../../platform/audit/acting.ts';
import { type Account, emailOf } from '../account.ts';
import { type Identity, nameOfIdentity } from '../methods/methods.ts';

export type AccountEvent =
  | `user_${'created' | 'migrated' | 'disabled' | 'enabled' | 'recovered' | 'deleted'}`
  | 'users_imported'
  | 'claims_changed'
  | 'profile_changed'
  | 'username_changed'
  | `password_${'changed' | 'removed'}`
  | `email_${'change_requested' | 'changed' | 'verified'}`
  | `second_factor_${'enabled' | 'disabled'}`
  | 'recovery_codes_replaced'
  | 'recovery_code_used'
  | `passkey_${'added' | 'removed'}`
  | `provider_${'linked' | 'unlinked'}`;

/** Who made a change, or why. */
export interface Cause {
  readonly sessionId?: string;
  readonly deviceName?: string;
  readonly ip?: string;
  readonly provider?: string;
  readonly reason?: 'admin' | 'reset' | 'recovery' | 'email_code' | 'self';
}

export interface Happening {
  readonly event: AccountEvent;
  readonly provider?: string;
}

export interface News extends Cause, Acting {
  readonly changeId: string;
  readonly at: number;
  readonly events: readonly Happening[];
}

const identitiesOnlyIn = (one: Account, other: Account): Identity[] =>
  (one.identities ?? []).filter(
    (own) => !other.identities?.map(nameOfIdentity).includes(nameOfIdentity(own)),
  );

const hasPasskeyBeyond = (one: Account, other: Account): boolean =>
  (one.passkeys ?? []).some((own) => !other.passkeys?.some((any) => any.credentialId === own.credentialId));

function differences(before: Account, after: Account): Happening[] {
  // An address that only the username stands for has no event of its own.
  const isMoved = after.email !== undefined && emailOf(before) !== emailOf(after);
  const happened: Partial<Record<AccountEvent, unknown>> = {
    username_changed: before.username !== after.username,
    claims_changed: before.claims !== after.claims,
    profile_changed:
      before.name !== after.name || before.picture !== after.picture || before.locale !== after.locale,
    email_changed: isMoved,
    email_verified: after.emailVerified && (isMoved || !before.emailVerified),
    password_removed: before.passwordHash && !after.passwordHash,
    second_factor_enabled:
      after.totp && (!before.totp || before.totp.sealedSecret !== after.totp.sealedSecret),
    second_factor_disabled: before.totp && !after.totp,
    passkey_added: hasPasskeyBeyond(after, before),
    passkey_removed: hasPasskeyBeyond(before, after),
  };
  return [
    ...(Object.keys(happened) as AccountEvent[]).flatMap((event) => (happened[event] ? { event } : [])),
    ...identitiesOnlyIn(after, before).map(
      ({ provider }): Happening => ({ event: 'provider_linked', provider }),
    ),
    ...identitiesOnlyIn(before, after).map(
      ({ provider }): Happening => ({ event: 'provider_unlinked', provider }),
    ),
  ];
}

/** As JSON, or undefined if the change announces nothing. */
export function newsOf(
  before: Account,
  after: Account,
  { event, by = {} }: { readonly event?: AccountEvent; readonly by?: Cause },
  changeId: string,
): string | undefined {
  const { sessionId, deviceName, ip, provider, reason } = by;
  const isNew = event === 'user_created' || event === 'user_migrated' || event === 'users_imported';
  const found = isNew ? [] : differences(before, after).filter((each) => each.event !== event);
  const events = event ? [{ event, provider }, ...found] : found;
  const news: News = { changeId, at: Date.now(), events, sessionId, deviceName, ip, reason, ...acting() };
  return events.length > 0 ? JSON.stringify(news) : undefined;
}
