import { isSecure, parseOrigins, parseUrl } from '../url-options.ts';

/** What `createServerSessions` takes. */
export interface ServerSessionsOptions {
  /** The service's issuer: the stack's `Issuer` output. */
  readonly issuer: string;
  /** The service's `audience`, which is `baton` unless you changed it. */
  readonly audience: string;
  /**
   * Where this server reaches Baton: the stack's `ApiUrl` output. It must not be this app's own address.
   * @default - the issuer
   */
  readonly baseUrl?: string;
  /**
   * The secret whose hash is the service's `proxySecretSha256`. With it, Baton is told each visitor's address
   * in `X-Forwarded-For`, so set the service's `clientIpHeader` to that.
   * @default - Baton takes all visitors for this server
   */
  readonly proxySecret?: string;
  /**
   * With `strict`, each request asks Baton whether its session is still live.
   * @default 'stateless'
   */
  readonly revocation?: 'stateless' | 'strict';
  /**
   * Other origins whose pages may send this app unsafe requests, or open WebSockets to it. List each one
   * in full, with no wildcard. An app's origin, such as `capacitor://localhost`, counts too.
   * @default - only the app's own origin
   */
  readonly allowedOrigins?: readonly string[];
}

export interface ServerSettings {
  /** With no trailing slash. */
  readonly baseUrl: string;
  readonly proxySecret: string | undefined;
  readonly isStrict: boolean;
  readonly allowedOrigins: readonly string[];
}

/** What to do in place of each. Ignoring one would leave open the pages that it was meant to guard. */
const VERIFIERS_GUARDS = { maxAuthAge: 'Call signedInWithin', requiredClaims: 'Check session.claims' };

function checkedSecret(secret: unknown): string | undefined {
  if (secret === undefined) return undefined;
  // A secret read from a file often ends in a line break.
  if (typeof secret === 'string' && /^[ -~]+$/.test(secret.trim())) return secret.trim();
  throw new TypeError('proxySecret must be printable ASCII text, and not empty.');
}

export function settingsFrom(options: ServerSessionsOptions): ServerSettings {
  const { revocation = 'stateless' } = options;
  if (revocation !== 'stateless' && revocation !== 'strict') {
    throw new TypeError(`revocation must be "stateless" or "strict", not ${JSON.stringify(revocation)}.`);
  }
  for (const [guard, instead] of Object.entries(VERIFIERS_GUARDS)) {
    if (Reflect.get(options, guard) === undefined) continue;
    throw new TypeError(`${guard} is not an option here. ${instead} on the pages that need it.`);
  }
  const option = options.baseUrl === undefined ? 'issuer' : 'baseUrl';
  const url = parseUrl(option, options[option]);
  if (!isSecure(url)) throw new TypeError(`${option} must use https, since passwords and tokens go there.`);
  return {
    baseUrl: url.origin + url.pathname.replace(/\/+$/, ''),
    proxySecret: checkedSecret(options.proxySecret),
    isStrict: revocation === 'strict',
    allowedOrigins: parseOrigins(options.allowedOrigins),
  };
}
