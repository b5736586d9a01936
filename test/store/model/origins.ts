// No request leaves the process: `servers.ts` answers for all of these.
export const BATON = 'https://auth.example.com';
/** The rendering server. It passes `/auth` on to Baton, so the cookies are this host's. */
export const SITE = 'https://www.example.com';
/** The only origin in `allowedOrigins`. */
export const SHOP = 'https://shop.example.com';
