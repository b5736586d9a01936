// Where cookies won't do, a flow ends in a code. Only whoever made the challenge can trade it (RFC 7636), so it
// is of no use to an app that catches the redirect, or to a page whose visitor is sent someone else's.
import { createHash } from 'node:crypto';
import { limitFailures } from '../../accounts/guessing/limits.ts';
import { audit } from '../../platform/audit/audit.ts';
import { signInExpired, Tickets } from '../tickets.ts';
import type { Assertion } from './code-flow.ts';

const codes = new Tickets<{ readonly assertion: Assertion; readonly codeChallenge: string }>({
  name: 'hand-over',
  minutes: 5,
});

export interface HandOver {
  readonly code: string;
  readonly codeVerifier: string;
  readonly ip: string;
}

export const handOver = (assertion: Assertion, codeChallenge: string): Promise<string> =>
  codes.issue({ assertion, codeChallenge });

export const takeOver = ({ code, codeVerifier, ip }: HandOver): Promise<Assertion> =>
  limitFailures(ip, async () => {
    const { assertion, codeChallenge } = await codes.read(code);
    if (createHash('sha256').update(codeVerifier).digest('base64url') !== codeChallenge) {
      audit('login_refused', { ip, method: 'provider', reason: 'wrong_code_verifier' });
      throw signInExpired();
    }
    await codes.spend(code);
    return assertion;
  });
