import { openHandler } from '../../layers/core/adapters/http/handler.ts';
import { json } from '../../layers/core/adapters/http/reply.ts';
import { credentialsOf, readSessionRequest } from '../../layers/core/adapters/http/session-request.ts';
import { signInReply } from '../../layers/core/adapters/http/sign-in-reply.ts';
import { profileFrom } from '../../layers/core/contract/profile.ts';
import { LOGIN_ROUTES } from '../../layers/core/contract/routes/login.ts';
import { settings } from '../../layers/core/platform/settings.ts';
import { logIn } from '../../layers/core/sign-in/password/log-in.ts';
import { signUp, signUpToVerify } from '../../layers/core/sign-in/password/sign-up.ts';

export const handler = openHandler(LOGIN_ROUTES, {
  'POST /auth/signup': async ({ event, body, ip }) => {
    const signup = { ...credentialsOf(event, body, ip), profile: profileFrom(body) };
    const [request, proof] = readSessionRequest(event, body, ip);
    if (!settings().email?.required) return signInReply(event, 201, await signUp(signup, request, proof));
    return json(202, {
      status: 'verification_required',
      code_token: await signUpToVerify(signup, request),
    });
  },

  'POST /auth/login': async ({ event, body, ip }) =>
    signInReply(
      event,
      200,
      await logIn(credentialsOf(event, body, ip), ...readSessionRequest(event, body, ip)),
    ),
});
