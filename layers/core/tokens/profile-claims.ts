import type { Claims } from '../contract/session.ts';
import { settings } from '../platform/settings.ts';
import { fitsToken } from './session-claims.ts';

/** The order in which they get what room is left. */
const PROFILE_CLAIMS = ['email', 'name', 'locale', 'picture'] as const;

/** Null for one that the user lacks, and absent for one that the setting did not list. */
export type ProfileValues = Partial<Record<(typeof PROFILE_CLAIMS)[number], string | null>>;

/** What a session keeps of its user's profile. */
export interface ProfileCopy {
  /** `ProfileValues`, as JSON. */
  readonly profile?: string;
  /** The account's `pv` when it was copied. */
  readonly pv?: number;
}

const valuesIn = ({ profile = '{}' }: ProfileCopy): ProfileValues => JSON.parse(profile);

export const lacksProfileClaim = (copy: ProfileCopy): boolean =>
  settings().profileClaims?.some((name) => !(name in valuesIn(copy))) ?? false;

/** They displace no other claim, and never take a token past what fits a cookie. */
export function withProfileClaims(claims: Claims, copy: ProfileCopy): Claims {
  const values = valuesIn(copy);
  let fitting = claims;
  for (const name of PROFILE_CLAIMS) {
    if (!values[name] || !settings().profileClaims?.includes(name)) continue;
    const more = { [name]: values[name], ...fitting };
    if (fitsToken(more)) fitting = more;
  }
  return fitting;
}
