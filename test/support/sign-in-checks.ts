/** The checks of `baton check` that need step-up, in their order. */
export const SIGN_IN_CHECKS = [
  ...['auth-time', 'reauthenticate', 'self-delete', 'totp', 'passkey'],
  ...['provider-start', 'provider-return-to', 'provider-callback'],
];

/** Settings under which none of them is skipped. The runner's stand-in plays the providers. */
export const EVERY_WAY_IN = {
  selfDelete: true,
  totp: true,
  passkeys: { rpId: 'localhost' },
  providers: { google: {}, apple: {} },
};
