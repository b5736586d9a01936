/** The providers that need no `issuer`, by the name that chooses them. */
export const PRESET_ISSUERS = {
  google: 'https://accounts.google.com',
  apple: 'https://appleid.apple.com',
  microsoft: 'https://login.microsoftonline.com/common/v2.0',
} as const;

export const MAX_PROVIDERS = 10;

/** It is a part of the redirect URI. */
export const PROVIDER_NAME = /^[a-z][a-z0-9-]{0,31}$/;

export const isProviderName = (name: string): boolean => PROVIDER_NAME.test(name);
