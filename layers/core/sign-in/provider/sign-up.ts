import { type Account, isBeingSignedUp } from '../../accounts/account.ts';
import { draftAccount } from '../../accounts/create-user.ts';
import { nameForOwnerOf, storeForOwner } from '../../accounts/email/address-owner.ts';
import { limitSignups } from '../../accounts/guessing/limits.ts';
import { ownerOf } from '../../accounts/name-claims.ts';
import { madeUpName } from '../../accounts/username.ts';
import { changeAccount } from '../../accounts/writer/change-account.ts';
import { Refusal } from '../../contract/errors.ts';
import { audit, auditFailure } from '../../platform/audit/audit.ts';
import { bestEffort } from '../../platform/audit/log.ts';
import { settings } from '../../platform/settings.ts';
import { approvedSignup } from '../hook.ts';
import type { SessionRequest } from '../signing-in.ts';
import type { Assertion } from './code-flow.ts';
import { forgetKeptName, keptNameOf } from './posted-name.ts';
import { ProviderFailure } from './provider-failure.ts';
import { providerNamed } from './provider-settings.ts';

interface SignedUp {
  readonly account: Account;
  readonly isApproved?: true;
}

/** An account may have the address that UserInfo failed to give, and its owner would get a second, empty one. */
function requireKnownEmail({ identity: { provider }, isEmailUnknown }: Assertion): void {
  if (!isEmailUnknown) return;
  auditFailure(
    new ProviderFailure(
      `The provider ${provider} failed at UserInfo, so no account was made. If it always does, set providers.${provider}.askForEmail to false.`,
    ),
  );
  throw new Refusal('provider_unavailable', 'The provider did not give your email address. Try again later.');
}

/** An address that the provider does not answer for could be anyone's, so the account gets none. */
function addressFrom({ identity, isEmailVerified }: Assertion): string | undefined {
  if (isEmailVerified) return identity.email;
  if (!settings().email?.required) return undefined;
  throw new Refusal(
    'email_unverified',
    'The provider vouches for no address. Sign up by email, and then link it.',
  );
}

async function createAccount(assertion: Assertion, request: SessionRequest): Promise<SignedUp> {
  const { identity } = assertion;
  const { provider } = identity;
  const email = addressFrom(assertion);
  const username = email === undefined ? madeUpName(provider) : await nameForOwnerOf(email, provider);
  if (username) {
    const address = { email: email ?? null, emailVerified: email !== undefined };
    const marks = { movedIn: true, isUnfinished: true } as const;
    const profile = { ...assertion.profile, name: assertion.profile?.name ?? (await keptNameOf(identity)) };
    const draft = { ...draftAccount(username), ...profile, ...address, ...marks, identities: [identity] };
    const approved = await approvedSignup(draft, { method: 'provider', provider }, request);
    const account = await storeForOwner(approved, { provider });
    if (account) {
      await forgetKeptName(identity);
      return { account, isApproved: true };
    }
  }
  // The same person's other tab may have made the account.
  const account = await ownerOf(identity);
  if (account) return { account };
  // A matching address never joins an identity to an account: only that account's owner may, while signed in.
  throw new Refusal(
    'email_taken',
    'An account has this address. Sign in to it as usual, and then link the provider.',
  );
}

/** Makes an account for an identity that none has linked, if its provider may. */
export async function signUpWithProvider(
  assertion: Assertion,
  request: SessionRequest,
  ip: string,
): Promise<SignedUp> {
  const { provider } = assertion.identity;
  if (providerNamed(provider).signUp) {
    requireKnownEmail(assertion);
    return limitSignups(ip, undefined, () => createAccount(assertion, request));
  }
  audit('login_refused', { ip, method: 'provider', provider, reason: 'unknown_user' });
  throw new Refusal(
    'identity_not_linked',
    'No account has linked this one. Sign in another way, and then link it.',
  );
}

/** Call it once the account has a session. Says whether the account is new, though an earlier try may have made it. */
export async function finishSignUp(account: Account): Promise<boolean> {
  if (!isBeingSignedUp(account) || account.passwordHash) return false;
  const finishing = changeAccount(account.userId, account, (latest) =>
    latest?.isUnfinished ? { set: { isUnfinished: undefined } } : undefined,
  );
  await bestEffort('finish a signup', finishing);
  return true;
}
