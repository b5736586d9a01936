export { createSessionClient } from './client.ts';
export { SessionError } from './error.ts';
export type { SessionClientOptions, SessionStorage } from './options.ts';
export type { SessionState } from './state.ts';
export type { CurrentAccount, DeviceSession, SessionClient } from './types.ts';
