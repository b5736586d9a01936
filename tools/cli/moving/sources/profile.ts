import { type ForeignProfile, salvageProfile } from '../../../../layers/core/contract/foreign-profile.ts';
import type { Profile } from '../../../../layers/core/contract/profile.ts';
import type { Row } from './row.ts';

/** As much of another system's profile as Baton can keep. A name that is only the user's address or number is none. */
export function profileOf(row: Row, foreign: ForeignProfile, ...logins: unknown[]): Profile {
  const { profile, dropped, isNameCut } = salvageProfile(foreign, logins);
  if (isNameCut) row.lose({ kind: 'long_name' });
  for (const name of dropped) row.lose({ kind: 'odd_profile', name });
  return profile;
}
