const randomPart = (): string => Math.random().toString(36).slice(2);

/**
 * React Native has no `crypto`. `Math.random` will do there: a retry key is useless without the spent token that
 * it goes with, and one wrong guess ends the session.
 */
export const randomId = (): string =>
  globalThis.crypto?.randomUUID?.() ?? randomPart() + randomPart() + randomPart();
