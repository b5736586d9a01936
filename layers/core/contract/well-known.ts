export const JWKS_PATH = '/.well-known/jwks.json';
export const DISCOVERY_PATH = '/.well-known/openid-configuration';
/** Asks the JWKS route for the list's `since` too. Other readers get a key set with nothing unusual in it. */
export const JWKS_WITH_SINCE = 'with=since';
