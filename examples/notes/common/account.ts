/** The screen that the reset links in Baton's messages open. */
export const LINK_PATH = '/link';

/** The OpenID provider. Baton knows the issuer of `google`; for another, add `issuer` in infra/sign-in.ts. */
export const PROVIDER = { name: 'google', label: 'Google' };

/** Baton's limit for a user's name. */
export const MAX_NAME_CHARACTERS = 200;
