import { asEmailAddress } from '../../../layers/core/contract/email-address.ts';
import { parseJson } from '../../input/parse-json.ts';
import { Failure } from '../failure.ts';

export function addressFrom(typed: string): string {
  const address = asEmailAddress(typed);
  if (!address) throw new Failure('usage', `"${typed}" is not an email address such as name@example.com.`);
  return address;
}

/** It is boxed because commander takes a parser's null for no value, and puts an empty string in its place. */
export function contextFrom(typed: string): { readonly value: unknown } {
  return { value: parseJson(typed, 'The value of --context') };
}
