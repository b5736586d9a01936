import { httpHandler } from '../../layers/core/adapters/http/handler.ts';
import { readLoginRequest, readSignupRequest } from '../../layers/core/adapters/http/login-request.ts';
import { signInReply } from '../../layers/core/adapters/http/sign-in-reply.ts';
import { logIn } from '../../layers/core/sign-in/password/log-in.ts';
import { signUp } from '../../layers/core/sign-in/password/sign-up.ts';

export const handler = httpHandler({
  'POST /auth/login': async (event) => signInReply(event, 200, await logIn(...readLoginRequest(event))),
  'POST /auth/signup': async (event) => signInReply(event, 201, await signUp(...readSignupRequest(event))),
});
