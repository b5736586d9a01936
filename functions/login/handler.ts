import { grantReply } from '../../layers/core/adapters/http/deliver-grant.ts';
import { httpHandler } from '../../layers/core/adapters/http/handler.ts';
import { readLoginRequest } from '../../layers/core/adapters/http/login-request.ts';
import { logIn } from '../../layers/core/sign-in/password/log-in.ts';
import { signUp } from '../../layers/core/sign-in/password/sign-up.ts';

export const handler = httpHandler({
  'POST /auth/login': async (event) => grantReply(200, await logIn(...readLoginRequest(event))),
  'POST /auth/signup': async (event) => grantReply(201, await signUp(...readLoginRequest(event))),
});
