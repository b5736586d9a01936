// A refresh reads no account, so each session keeps a copy of what `profileClaims` lists.
import { bestEffort } from '../platform/audit/log.ts';
import { settings } from '../platform/settings.ts';
import type { LiveSession } from '../sessions/session.ts';
import { writeSessionProfile } from '../sessions/session-store.ts';
import type { ProfileCopy, ProfileValues } from '../tokens/profile-claims.ts';
import { type Account, emailOf } from './account.ts';
import { getAccount } from './account-store.ts';

export const profileValuesOf = (account: Account | undefined): Required<ProfileValues> => ({
  email: (account?.emailVerified && emailOf(account)) || null,
  name: account?.name ?? null,
  locale: account?.locale ?? null,
  picture: account?.picture ?? null,
});

export function profileCopyOf(account: Account | undefined): ProfileCopy {
  const { profileClaims = [] } = settings();
  if (profileClaims.length === 0) return {};
  return { profile: JSON.stringify(profileValuesOf(account), [...profileClaims]), pv: account?.pv };
}

/** A copy is replaced while the setting is off too, or it would come back outdated with the setting. */
export async function catchUpWithProfile(session: LiveSession, account: Account): Promise<LiveSession> {
  const { profile = session.profile && '{}' } = profileCopyOf(account);
  if (!profile || (session.pv ?? 0) >= (account.pv ?? 0)) return session;
  const copy = { profile, pv: account.pv };
  await writeSessionProfile(session, copy);
  return { ...session, ...copy };
}

/** For a session that began before the setting listed a claim. Its token has been spent, so this never fails. */
export async function withWholeProfile(session: LiveSession): Promise<LiveSession> {
  let copy: ProfileCopy = {};
  const copying = getAccount(session.userId).then((account) => {
    copy = profileCopyOf(account);
    return writeSessionProfile(session, copy);
  });
  await bestEffort('copy a profile to a session', copying);
  return { ...session, ...copy };
}
