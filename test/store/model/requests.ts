import { randomUUID } from 'node:crypto';
import { assert } from 'vitest';
import { hasHadFault } from './network.ts';
import { asReply } from './tokens.ts';

/** Each request comes from a new address, so that the limits on guessing stay out of it. */
export const newIp = () => `2001:db8:${randomUUID().slice(9, 18).replace('-', ':')}::1`;

export function requireAnswer({ status }, ...expected) {
  assert(expected.includes(status) || (status === 503 && hasHadFault()), `A request got ${status}.`);
}

export const admin = ({ service }, action, { userId }, input) =>
  service.admin(action, { userId, ...input }).then(asReply);
