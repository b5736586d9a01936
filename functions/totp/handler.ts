import { json, noContent } from '../../layers/core/adapters/http/reply.ts';
import { readDevice } from '../../layers/core/adapters/http/session-request.ts';
import { signInReply } from '../../layers/core/adapters/http/sign-in-reply.ts';
import { signedInHandler } from '../../layers/core/adapters/http/signed-in-handler.ts';
import { TOTP_ROUTES } from '../../layers/core/contract/routes/totp.ts';
import { beginEnrolment, confirmEnrolment } from '../../layers/core/sign-in/totp/enrol.ts';
import { logInWithCode, reauthenticateWithCode } from '../../layers/core/sign-in/totp/finish.ts';
import { replaceRecoveryCodes, turnOffCodes } from '../../layers/core/sign-in/totp/manage.ts';

export const handler = signedInHandler(TOTP_ROUTES, {
  'POST /auth/login/totp': async ({ event, body, ip }) => {
    const answer = { mfaToken: body.mfa_token, code: body.code, ip };
    return signInReply(
      event,
      200,
      await logInWithCode(answer, (transport) => readDevice(event, body, transport)),
    );
  },

  'POST /auth/reauthenticate/totp': async ({ caller, body: { mfa_token, code, context }, ip }) => {
    await reauthenticateWithCode({ ...caller, context }, { mfaToken: mfa_token, code, ip });
    return noContent();
  },

  'POST /auth/totp': async ({ caller, body }) =>
    json(200, { otpauth_uri: await beginEnrolment(caller, body.current_password) }),

  'POST /auth/totp/confirm': async ({ caller, body }) =>
    json(200, { recovery_codes: await confirmEnrolment(caller, body.code) }),

  'POST /auth/totp/recovery-codes': async ({ caller }) =>
    json(200, { recovery_codes: await replaceRecoveryCodes(caller) }),

  'DELETE /auth/totp': async ({ caller }) => {
    await turnOffCodes(caller);
    return noContent();
  },
});
