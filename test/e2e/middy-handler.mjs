import middy from '@middy/core';
import cors from '@middy/http-cors';
import errorHandler from '@middy/http-error-handler';
import { requireSession } from 'baton-auth/middy';
import { sessionFrom } from 'baton-auth/verify';

const allowedOrigins = process.env.ORIGINS.split(' ');

export const handler = middy()
  .use(
    requireSession({
      issuer: process.env.ISSUER,
      audience: 'baton',
      allowedOrigins,
      requiredClaims: { role: 'buyer' },
    }),
  )
  .use(cors({ origins: allowedOrigins, credentials: true, methods: 'PUT', headers: 'authorization' }))
  .use(errorHandler())
  .handler(async (event) => {
    console.log('the handler ran');
    return { statusCode: 200, body: JSON.stringify({ userId: sessionFrom(event).userId, got: event.body }) };
  });
