import type { EmailLink } from 'baton-auth/client/email';
import { useState } from 'react';
import { hasCode } from '../errors.ts';
import { reloadAddress } from './use-address.ts';
import { forgetLink } from './use-opened-link.ts';

/** Keeps what became of a link. After any other failure, such as a weak password, the link can be tried again. */
export function useLinkOutcome(link: EmailLink) {
  const [outcome, setOutcome] = useState<'done' | 'dead'>();

  async function spend(request: Promise<void>) {
    try {
      await request;
      setOutcome('done');
    } catch (error) {
      if (!hasCode(error, 'invalid_link')) throw error;
      setOutcome('dead');
    }
    forgetLink(link);
    reloadAddress();
  }
  return { outcome, spend };
}
