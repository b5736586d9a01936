import type { Transport } from '../../layers/core/contract/settings.ts';
import type { Target } from './api.ts';
import type { SessionClientOptions, SessionStorage } from './options.ts';

const TRANSPORTS: readonly Transport[] = ['cookie', 'bearer', 'hybrid'];

/** The origin of a `baseUrl` such as `/`. A path added to it resolves against the page. */
const PAGE_ORIGIN = '';

/** A client's options, checked and with their defaults. They never change. */
export interface Settings extends Target {
  readonly transport: Transport;
  /** True for `cookie` and `hybrid`. With `bearer`, the refresh token is in the storage. */
  readonly usesRefreshCookie: boolean;
  /** Where credentials may go. */
  readonly trustedOrigins: readonly string[];
  /** Names the stored item, the Web Lock and the channel, in the few characters that secure stores allow. */
  readonly name: string;
  readonly fetch: typeof fetch;
  /** Undefined if the item lives in memory only. */
  readonly storage: SessionStorage | undefined;
  /** True in a page and in a worker. */
  readonly isBrowser: boolean;
  readonly page: Document | undefined;
  /** Script shares Baton's cookies, which go by host name and not by port. */
  readonly isOnBatonsHost: boolean;
  readonly isBatonOnHttp: boolean;
}

/** React Native's `URL` has no dependable `origin`. */
function originOf(url: string): string {
  const isPath = /^\/(?!\/)/.test(url);
  if (isPath) return PAGE_ORIGIN;
  const [origin] = /^https?:\/\/[^/?#*\s]+(?=\/|$)/i.exec(url) ?? [];
  if (!origin) throw new TypeError(`baseUrl and apiOrigins take http(s) URLs, not "${url}".`);
  return origin;
}

const hostnameOf = (origin: string): string => origin.replace(/^https?:\/\/|:\d+$/gi, '').toLowerCase();

function browserStorage(): SessionStorage | undefined {
  // A server's `localStorage` is shared by all its users.
  if (!globalThis.location) return undefined;
  try {
    return localStorage;
  } catch {
    // A browser that blocks storage refuses even a look at it.
    return undefined;
  }
}

export function settingsFrom(options: SessionClientOptions): Settings {
  const { transport = 'cookie', apiOrigins = [] } = options;
  if (!TRANSPORTS.includes(transport)) throw new TypeError('transport must be cookie, bearer or hybrid.');
  const trustedOrigins = [options.baseUrl, ...apiOrigins].map(originOf);
  const baseUrl = options.baseUrl.replace(/\/+$/, '');
  const usesRefreshCookie = transport !== 'bearer';
  const { location, document } = globalThis;
  const page = location && document;
  const origin = originOf(options.baseUrl) || `${location?.origin}`;
  return {
    isBrowser: Boolean(location),
    page,
    isOnBatonsHost: Boolean(page) && hostnameOf(origin) === location.hostname,
    isBatonOnHttp: /^http:/i.test(origin),
    baseUrl,
    credentials: usesRefreshCookie ? 'include' : 'omit',
    transport,
    usesRefreshCookie,
    trustedOrigins,
    name: `baton.${baseUrl.replace(/[^\w.-]/g, '_')}`,
    // Looked up at each call, since monitoring and test tools replace the global one late.
    fetch: (input, init) => (options.fetch ?? fetch)(input, init),
    storage: options.storage ?? (usesRefreshCookie ? browserStorage() : undefined),
  };
}
