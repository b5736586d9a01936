export type { Claims, Session } from '../layers/core/contract/session.ts';
export type { RequireSessionOptions } from './middy/options.ts';
export { requireSession } from './middy/require-session.ts';
