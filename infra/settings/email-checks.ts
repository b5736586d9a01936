import { asEmailAddress } from '../../layers/core/contract/email-address.ts';
import { text } from './checks.ts';
import { isSecure } from './web-checks.ts';

const MAX_LENGTH = 512;
const WITH_NAME = /^[^<>\p{Cc}]*<([^<>]+)>$/u;

/** The address in `no-reply@example.com` or in `Example <no-reply@example.com>`. */
export const senderAddressOf = (from: string): string => WITH_NAME.exec(from)?.[1] ?? from;

export const sender = text(
  'an address such as no-reply@example.com, or "Example <no-reply@example.com>"',
  (from) => {
    // It stays as it was typed, since SES tells identities apart by case.
    const address = senderAddressOf(from);
    return from.length <= MAX_LENGTH && asEmailAddress(address) === address.toLowerCase() ? from : undefined;
  },
);

/** A link carries a token, so it must not travel in the clear, nor go to whichever app claims a scheme. */
export const appUrl = text(
  'an https URL such as https://app.example.com/account, with no # part',
  (value) => {
    if (!/^https?:\/\/[^\s#\\]+$/i.test(value) || !URL.canParse(value) || value.length > MAX_LENGTH)
      return undefined;
    const url = new URL(value);
    if (!isSecure(url) || url.username || url.password) return undefined;
    // A bare origin gets no slash that was not typed.
    return url.href === `${url.origin}/` && !value.endsWith('/') ? url.origin : url.href;
  },
);
