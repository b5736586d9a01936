import { expectReply, type Reply } from '../api.ts';
import { expectRefusal, isGatewayFailure, REFUSAL_STATUS_ADVICE } from '../refusal.ts';
import { refreshed } from '../tokens.ts';
import { type Promised, startSession, type Trial } from '../trial.ts';
import { ensure, Skipped } from '../verdict.ts';
import { FROM_ANOTHER_SITE } from './cookies.ts';

const REQUEST_HEADERS = ['authorization', 'content-type', 'idempotency-key'];
const HIDDEN_REFUSAL_ADVICE =
  "A web app there sees a network error in place of a refusal. Baton's client then refreshes, and repeats a " +
  'GET, HEAD or OPTIONS, but any other request fails once. To avoid that, put the API on the origin of the ' +
  'app with service.serveFrom(distribution), or guard your routes with baton-auth/middy.';

export const CORS_PROMISES: readonly Promised[] = [
  {
    id: 'cors-others',
    promise: "Other origins can't read replies",
    async verify(trial) {
      const { accessHeader } = await startSession(trial);
      const headers = { ...accessHeader, ...FROM_ANOTHER_SITE };
      const reply = await trial.api.send('GET', '/auth/session', { headers });
      expectReply(reply, '200', 'a good token');
      ensure(!reply.headers.has('access-control-allow-origin'), `${reply.route} allows any origin.`);
    },
  },
  {
    id: 'cors-allowed',
    promise: 'An allowed origin passes preflight, refreshes, and can read a refusal',
    async verify(trial) {
      const origin = allowedOrigin(trial);
      const preflight = await trial.api.send('OPTIONS', '/auth/refresh', {
        headers: {
          origin,
          'access-control-request-method': 'POST',
          'access-control-request-headers': REQUEST_HEADERS.join(','),
        },
      });
      ensure(preflight.status < 300, `${preflight.route} answered ${preflight.status}.`);
      expectReadable(preflight, origin, 'Is it in "allowedOrigins"?');
      const allowed = preflight.headers
        .get('access-control-allow-headers')
        ?.toLowerCase()
        .split(/\s*,\s*/);
      for (const name of REQUEST_HEADERS)
        ensure(allowed?.includes(name), `Preflight does not allow ${name}.`);

      const headers = { origin, 'sec-fetch-site': 'cross-site' };
      await refreshed(trial.api, await startSession(trial, ['cookie', 'hybrid', 'bearer']), headers);
      const refusal = await trial.api.send('POST', '/auth/refresh', {
        headers,
        json: { refresh_token: 'none' },
      });
      expectReply(refusal, '401 invalid_grant', 'a made-up token');
      expectReadable(refusal, origin, 'A web app would take a sign-out for an outage.');
    },
  },
  {
    id: 'cors-authorizer',
    promise: "An allowed origin can read the authorizer's refusals",
    async verify(trial) {
      const origin = allowedOrigin(trial);
      const reply = await trial.api.send('GET', '/auth/session', { headers: { origin } });
      if (reply.status === 401 || reply.status === 403 || isGatewayFailure(reply)) {
        const also = isGatewayFailure(reply) ? ` It also answered 500. ${REFUSAL_STATUS_ADVICE}` : '';
        expectReadable(reply, origin, HIDDEN_REFUSAL_ADVICE + also);
      }
      expectRefusal(reply, 'no token');
    },
  },
];

/** A gateway does not tell which origins it allows. */
function allowedOrigin({ origin }: Trial): string {
  if (origin === undefined) throw new Skipped('If you have "allowedOrigins", name one with --origin.');
  return origin;
}

function expectReadable({ route, headers }: Reply, origin: string, remark: string): void {
  const isReadable =
    headers.get('access-control-allow-origin') === origin &&
    headers.get('access-control-allow-credentials') === 'true';
  ensure(isReadable, `${route} lacks the CORS headers for ${origin}. ${remark}`);
}
