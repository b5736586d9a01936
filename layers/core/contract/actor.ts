import * as v from 'valibot';
import { lengthOf } from './fields.ts';
import { optional, text } from './input.ts';

const MAX_ACTOR_LENGTH = 256;

/** Whom the caller of an admin action or an export names. A blank text names nobody. */
export const actorSchema = optional(
  v.pipe(
    text,
    v.trim(),
    v.check((actor) => lengthOf(actor) <= MAX_ACTOR_LENGTH, `must be at most ${MAX_ACTOR_LENGTH} characters`),
    v.check(
      (actor) => !/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/u.test(actor),
      'must be one line, with no control characters',
    ),
    v.transform((actor) => actor || undefined),
  ),
);
