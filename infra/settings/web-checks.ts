import { Token } from 'aws-cdk-lib';
import { parse } from 'tldts';
import { appOrigin } from '../../layers/core/contract/app-origin.ts';
import { MAX_AUDIENCE_BYTES, MAX_ISSUER_BYTES } from '../../layers/core/contract/token-profile.ts';
import { type Kind, listOf, SettingError, text } from './checks.ts';

const LOOPBACK = ['localhost', '127.0.0.1', '[::1]'];

/** An http or https URL with no wildcard, credentials, query or fragment. */
function plainUrl(value: string): URL | undefined {
  if (!/^https?:\/\/[^\s*@?#\\]+$/i.test(value) || !URL.canParse(value)) return undefined;
  return new URL(value);
}

export const isSecure = ({ protocol, hostname }: URL): boolean =>
  protocol === 'https:' || LOOPBACK.includes(hostname);

/** Keys fetched in the clear could be swapped on the way. */
function secureUrl(value: string): string | undefined {
  const url = plainUrl(value);
  return url && isSecure(url) ? url.href : undefined;
}

export const httpsUrl = text('an https URL with no query', secureUrl);

export const issuerUrl = text(`an https URL of at most ${MAX_ISSUER_BYTES} bytes with no query`, (value) => {
  const issuer = secureUrl(value)?.replace(/\/+$/, '');
  return issuer && issuer.length <= MAX_ISSUER_BYTES ? issuer : undefined;
});

export const DEFAULT_AUDIENCE = 'baton';

export const audience = text(
  `1 to ${MAX_AUDIENCE_BYTES} ASCII characters with no space, quote or backslash`,
  (value) => (/^[!#-[\]-~]+$/.test(value) && value.length <= MAX_AUDIENCE_BYTES ? value : undefined),
);

/** Spelled as browsers send them in `Origin`, because they are compared as text. */
export const origins = listOf(
  text('an origin such as https://app.example.com, with no path or wildcard', (value) => {
    const url = plainUrl(value);
    return url?.pathname === '/' ? url.origin : appOrigin(value);
  }),
);

/** The registrable domain of a host. Browsers treat hosts that share it as one site. */
export function siteOf(host: string): string | undefined {
  return parse(host, { allowPrivateDomains: true }).domain ?? undefined;
}

export const domainName = text(
  'a domain name of your own such as example.com, with no scheme or port',
  (value) => {
    const name = value.toLowerCase().replace(/^\.|\.$/g, '');
    return /^[a-z\d-]+(\.[a-z\d-]+)+$/.test(name) && siteOf(name) ? name : undefined;
  },
);

export const headerName = text('a header name such as cloudfront-viewer-address', (value) =>
  /^[\w-]+$/.test(value) ? value.toLowerCase() : undefined,
);

/** Never shows the value, which may be the secret itself, given by mistake. */
export const sha256: Kind<string> = {
  type: 'string',
  allowed: '64 hex digits',
  check(value, name) {
    if (typeof value === 'string' && Token.isUnresolved(value)) return value;
    if (typeof value === 'string' && /^[\da-f]{64}$/i.test(value.trim())) return value.trim().toLowerCase();
    throw new SettingError(
      `${name} must be the SHA-256 of the secret as 64 hex digits, not the secret itself.`,
    );
  },
};

export function isWithin(host: string, domain: string): boolean {
  return host === domain || host.endsWith(`.${domain}`);
}
