import middy from '@middy/core';
import { requireSession } from '../../../client/middy.ts';
import { settings } from './policy.ts';

const { issuer, audience, jwksUrl } = settings;

/** A user's function that does nothing but have its caller checked. */
export const handler = middy()
  .use(requireSession({ issuer, audience, jwksUrl }))
  .handler(async () => ({ statusCode: 204 }));
