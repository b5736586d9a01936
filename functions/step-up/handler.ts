import { describeMethods } from '../../layers/core/adapters/http/describe-methods.ts';
import { json, noContent } from '../../layers/core/adapters/http/reply.ts';
import { typedUsernameOf } from '../../layers/core/adapters/http/session-request.ts';
import { signedInHandler } from '../../layers/core/adapters/http/signed-in-handler.ts';
import { STEP_UP_ROUTES } from '../../layers/core/contract/routes/step-up.ts';
import { reauthenticateByPassword } from '../../layers/core/sign-in/password/reauthenticate.ts';

export const handler = signedInHandler(STEP_UP_ROUTES, {
  'GET /auth/methods': async ({ caller }) => json(200, describeMethods(caller.account)),

  'POST /auth/reauthenticate': async ({ event, caller, body: { username, password, context } }) => {
    await reauthenticateByPassword(
      { ...caller, context },
      { username: username && typedUsernameOf(event), password },
    );
    return noContent();
  },
});
