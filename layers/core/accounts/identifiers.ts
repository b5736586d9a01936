import { randomBytes } from 'node:crypto';
import * as v from 'valibot';
import { jsonBytes, text } from '../contract/input.ts';

const MAX_USER_ID_BYTES = 254;

export const userIdSchema = v.pipe(
  text,
  v.nonEmpty('must not be empty'),
  // Measured as it stands in a token, less the quotes.
  v.check((id) => jsonBytes(id) - 2 <= MAX_USER_ID_BYTES, `must be at most ${MAX_USER_ID_BYTES} bytes`),
  // Lone surrogates all hash alike, so two such ids would share a partition.
  v.check((id) => !/[\p{Cc}\p{Cs}]/u.test(id), 'must not contain control characters'),
);

export const newUserId = (): string => `btu_${randomBytes(16).toString('hex')}`;

/** Ids of this shape belong to built-in accounts, present or deleted. An imported one may have any other id too. */
export const isBuiltInId = (userId: string): boolean => /^btu_[0-9a-f]{32}$/.test(userId);
