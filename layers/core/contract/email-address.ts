import { domainToASCII } from 'node:url';

export const MAX_EMAIL_LENGTH = 254;
/** A dot-atom (RFC 5322, 3.2.3). SES takes no other letters here, and none of these can end a header or a list. */
const LOCAL_PART = /^[\w!#$%&'*+/=?^`{|}~-]+(\.[\w!#$%&'*+/=?^`{|}~-]+)*$/;
const DOMAIN = /^([a-z\d]([a-z\d-]{0,61}[a-z\d])?\.)+[a-z][a-z\d-]{0,61}[a-z\d]$/;
/** Mail software may decode this (RFC 2047), and then deliver to another mailbox than the one that was named. */
const ENCODED_WORD = '=?';

/** The text as an email address in lower case and ASCII, or undefined if it is none. */
export function asEmailAddress(text: string): string | undefined {
  if (text.length > 2 * MAX_EMAIL_LENGTH) return undefined;
  const [, local = '', typedDomain = ''] = /^([^@]{1,64})@([^@\s%/\\?#:]+)$/.exec(text.trim()) ?? [];
  if (!LOCAL_PART.test(local) || local.includes(ENCODED_WORD)) return undefined;
  const domain = domainToASCII(typedDomain);
  const address = `${local.toLowerCase()}@${domain}`;
  return DOMAIN.test(domain) && address.length <= MAX_EMAIL_LENGTH ? address : undefined;
}
