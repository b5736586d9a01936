import type { Account } from '../../accounts/account.ts';
import { type Identity, nameOfIdentity } from '../../accounts/methods/methods.ts';
import { requireMayAddWayIn, requireWayIn } from '../../accounts/methods/rules.ts';
import { bears } from '../../accounts/name-claims.ts';
import { changeAsRead } from '../../accounts/writer/change-account.ts';
import { Refusal } from '../../contract/errors.ts';
import { MAX_PROVIDERS } from '../../contract/providers.ts';
import type { Caller } from '../signing-in.ts';
import { requireRecentSignIn } from '../step-up/prove-owner.ts';
import { signInExpired } from '../tickets.ts';
import { type HandOver, takeOver } from './hand-over.ts';
import { forgetKeptName } from './posted-name.ts';

function withIdentity({ identities = [] }: Account, identity: Identity): Partial<Account> {
  if (identities.some(({ provider }) => provider === identity.provider)) {
    throw new Refusal(
      'identity_taken',
      'You have linked another account at this provider. Unlink that first.',
    );
  }
  if (identities.length < MAX_PROVIDERS) return { identities: [...identities, identity] };
  throw new Refusal('invalid_request', `An account can link ${MAX_PROVIDERS} providers. Unlink one first.`);
}

/** It takes both the owner's recent session and the verifier, so no link or redirect can do it to anyone. */
export async function linkProvider(caller: Caller, provider: string, handOver: HandOver): Promise<void> {
  const { session, account } = caller;
  requireMayAddWayIn(account);
  requireRecentSignIn(caller);
  const { identity } = await takeOver(handOver);
  if (identity.provider !== provider) throw signInExpired();
  await changeAsRead(account, (latest) =>
    bears(latest, 'identity', nameOfIdentity(identity))
      ? undefined
      : { set: withIdentity(latest, identity), by: session },
  );
  await forgetKeptName(identity);
}

/** The provider need not be in the settings any more. */
export async function unlinkProvider(caller: Caller, provider: string): Promise<void> {
  const { session, account } = caller;
  if (!account?.identities?.some((identity) => identity.provider === provider))
    throw new Refusal('method_not_found', 'You have not linked this provider.');
  await changeAsRead(account, (latest) => {
    const identities = latest.identities?.filter((identity) => identity.provider !== provider);
    requireWayIn({ ...latest, identities });
    return { set: { identities }, by: session };
  });
}
