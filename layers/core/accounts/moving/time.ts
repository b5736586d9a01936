import * as v from 'valibot';
import { text } from '../../contract/input.ts';

export const timeSchema = v.pipe(
  text,
  v.check((time) => /^\d{4}-\d\d-\d\d/.test(time) && Date.parse(time) >= 0, 'must be a time in ISO 8601'),
  v.transform((time) => Date.parse(time)),
);
