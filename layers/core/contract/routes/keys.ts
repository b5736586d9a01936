import * as v from 'valibot';
import { documented, text } from '../input.ts';
import { DISCOVERY_PATH, JWKS_PATH } from '../well-known.ts';
import type { Open, Routes } from './route.ts';

const PUBLISHED = { openBecause: 'It serves public keys to any verifier.' } satisfies Open;

export const JWKS_ROUTE = `GET ${JWKS_PATH}` as const;
export const DISCOVERY_ROUTE = `GET ${DISCOVERY_PATH}` as const;

const part = v.optional(text);
const url = v.pipe(text, v.url());

const publicKey = documented(
  v.strictObject({
    kid: text,
    kty: v.picklist(['RSA', 'EC', 'OKP']),
    alg: v.picklist(['RS256', 'ES256', 'EdDSA']),
    use: v.optional(v.literal('sig')),
    n: part,
    e: part,
    crv: v.optional(v.picklist(['P-256', 'Ed25519'])),
    x: part,
    y: part,
  }),
  { title: 'PublicKey', description: 'A JSON Web Key (RFC 7517).' },
);

export const KEY_ROUTES = {
  [JWKS_ROUTE]: {
    id: 'getKeys',
    summary: 'Get the public keys that verify access tokens',
    needs: PUBLISHED,
    throttle: 'jwks',
    replies: {
      200: {
        about: 'These are the keys that sign now, have signed an unexpired token or will sign next.',
        body: v.strictObject({ keys: v.array(publicKey) }),
      },
    },
  },

  [DISCOVERY_ROUTE]: {
    id: 'getDiscovery',
    summary: 'Get the discovery document',
    needs: PUBLISHED,
    throttle: 'jwks',
    replies: {
      200: {
        about: 'It has enough in it for JWT middleware to find the keys. Baton is not an OpenID provider.',
        body: v.looseObject({ issuer: url, jwks_uri: url }),
      },
    },
  },
} satisfies Routes;
