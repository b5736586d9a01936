import { headers } from 'next/headers';
import { requireSession } from './session';

export const seen = async () => ({
  userId: (await requireSession()).userId,
  cookie: (await headers()).get('cookie'),
});
