import { requireLiveSession, sessionWithAccount } from '../../accounts/session-account.ts';
import { isOpen, type Open, type Route } from '../../contract/routes/route.ts';
import type { Session } from '../../contract/session.ts';
import { actOf, noteActing } from '../../platform/audit/acting.ts';
import type { LiveSession } from '../../sessions/session.ts';
import type { Caller } from '../../sign-in/signing-in.ts';
import { requireRecentSignIn } from '../../sign-in/step-up/prove-owner.ts';
import { sessionFrom } from '../../tokens/verify/session-context.ts';
import type { Handler } from '../lambda/guarded-handler.ts';
import { clientAddress } from './client-address.ts';
import { type RouteRequest, serveRoutes } from './handler.ts';
import type { Reply } from './reply.ts';
import type { HttpEvent } from './request.ts';

type Admitted<Needs> = Needs extends Open
  ? unknown
  : Needs extends 'session'
    ? { readonly session: LiveSession }
    : { readonly caller: Caller };

/** `token` is what the request's access token says. */
export async function callerOf(event: HttpEvent, token: Session): Promise<Caller> {
  const stored = await sessionWithAccount(token.userId, token.sessionId);
  noteActing({ act: actOf(stored.session) });
  return {
    ...stored,
    tokenClaims: token.claims,
    ip: clientAddress(event),
    userAgent: event.headers['user-agent'],
  };
}

/** The authorizer is stateless, so its word is not enough: the token may have outlasted its session. */
async function admit(event: HttpEvent, { needs }: Route): Promise<object> {
  if (isOpen(needs)) return {};
  const token = sessionFrom(event);
  if (needs === 'session') {
    const session = await requireLiveSession(token.userId, token.sessionId);
    noteActing({ act: actOf(session) });
    return { session };
  }
  const caller = await callerOf(event, token);
  if (needs === 'recent sign-in') requireRecentSignIn(caller);
  return { caller };
}

/** The Lambda handler of a function that has routes for signed-in users, and perhaps open ones too. */
export const signedInHandler = <Declared extends Record<keyof Declared, Route>>(
  routes: Declared,
  code: {
    [Key in keyof Declared]: (
      request: RouteRequest<Declared[Key]> & Admitted<Declared[Key]['needs']>,
    ) => Promise<Reply>;
  },
): Handler<HttpEvent, Reply> => serveRoutes(routes, code, admit);
