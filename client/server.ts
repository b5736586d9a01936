export type { Claims, Session } from '../layers/core/contract/session.ts';
export type { ServerSessionsOptions } from './server/options.ts';
export { createServerSessions, type ServerSessions } from './server/sessions.ts';
