import { generateKeyPairSync } from 'node:crypto';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import Provider from 'oidc-provider';
import { afterAll } from 'vitest';
import { listen } from '../../tools/local/loopback.ts';

const CLIENT = { clientId: 'shop', clientSecret: 'a secret of the tests' };

const LOGIN_PAGE = `<!doctype html><title>Provider</title>
<form method="post"><input name="person"><button>Continue</button><button name="decline" value="1">Decline</button></form>`;

/** Whatever bears on the protocol stays at its default, so the address and the name are only in UserInfo. */
function configure(issuer, redirectUri, client) {
  const key = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' });
  const hour = 3600;
  return new Provider(issuer, {
    clients: [
      {
        client_id: CLIENT.clientId,
        client_secret: CLIENT.clientSecret,
        redirect_uris: [redirectUri],
        ...client,
      },
    ],
    jwks: { keys: [key] },
    cookies: { keys: ['a key of the tests'] },
    claims: { openid: ['sub'], email: ['email', 'email_verified'], profile: ['name', 'locale'] },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: hour, Grant: hour, IdToken: hour, Interaction: hour, Session: hour },
    renderError: (context, { error }) => Object.assign(context, { body: error }),
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: () => ({
        sub,
        email: `${sub}@example.com`,
        email_verified: true,
        name: `Dr ${sub}`,
        locale: 'de',
      }),
    }),
    // Nobody is asked for consent.
    async loadExistingGrant({ oidc }) {
      const grant = new oidc.provider.Grant({ clientId: CLIENT.clientId, accountId: oidc.session.accountId });
      grant.addOIDCScope('openid email profile');
      await grant.save();
      return grant;
    },
  });
}

/**
 * Runs the package `oidc-provider` on 127.0.0.1, which is another site than any on localhost. Anyone may sign in
 * under any name, and has that name's verified address. Gives the provider's settings for Baton.
 */
export async function startIdentityProvider(redirectUri, client = {}) {
  const server = createServer();
  const { port, close } = await listen(server);
  afterAll(close);
  const issuer = `http://127.0.0.1:${port}`;
  const provider = configure(issuer, redirectUri, client);
  const serve = provider.callback();

  server.on('request', async (request, response) => {
    if (!request.url.startsWith('/interaction/')) return serve(request, response);
    if (request.method === 'GET') return response.setHeader('content-type', 'text/html').end(LOGIN_PAGE);
    const form = new URLSearchParams(await text(request));
    const result = form.has('decline')
      ? { error: 'access_denied' }
      : { login: { accountId: form.get('person') } };
    await provider
      .interactionFinished(request, response, result)
      .catch(() => response.end('This login is over.'));
  });
  return { issuer, ...CLIENT };
}
