import { describePasskey } from '../../layers/core/adapters/http/describe-methods.ts';
import { json, noContent } from '../../layers/core/adapters/http/reply.ts';
import { readSessionRequest } from '../../layers/core/adapters/http/session-request.ts';
import { signInReply } from '../../layers/core/adapters/http/sign-in-reply.ts';
import { signedInHandler } from '../../layers/core/adapters/http/signed-in-handler.ts';
import { PASSKEY_ROUTES } from '../../layers/core/contract/routes/passkeys.ts';
import { addPasskey, creationOptions } from '../../layers/core/sign-in/passkey/add-passkey.ts';
import { removePasskey, renamePasskey } from '../../layers/core/sign-in/passkey/manage.ts';
import {
  logInWithPasskey,
  reauthenticateWithPasskey,
  requestOptions,
} from '../../layers/core/sign-in/passkey/use-passkey.ts';

export const handler = signedInHandler(PASSKEY_ROUTES, {
  'POST /auth/login/passkey/options': async () => json(200, await requestOptions()),

  'POST /auth/login/passkey': async ({ event, body, ip }) => {
    const [request] = readSessionRequest(event, body, ip);
    return signInReply(event, 200, { grant: await logInWithPasskey(body.credential, request, ip) });
  },

  'POST /auth/reauthenticate/passkey/options': async ({ caller }) => json(200, await requestOptions(caller)),

  'POST /auth/reauthenticate/passkey': async ({ caller, body: { credential, context } }) => {
    await reauthenticateWithPasskey({ ...caller, context }, credential);
    return noContent();
  },

  'POST /auth/passkeys/options': async ({ caller }) => json(200, await creationOptions(caller)),

  'POST /auth/passkeys': async ({ caller, body: { credential, name } }) => {
    const { transports, ...response } = credential.response;
    const added = await addPasskey(caller, { credential: { ...credential, response }, name, transports });
    return json(201, describePasskey(added));
  },

  'PATCH /auth/passkeys/{id}': async ({ event, caller, body }) => {
    await renamePasskey(caller, event.pathParameters?.id ?? '', body.name);
    return noContent();
  },

  'DELETE /auth/passkeys/{id}': async ({ event, caller }) => {
    await removePasskey(caller, event.pathParameters?.id ?? '');
    return noContent();
  },
});
