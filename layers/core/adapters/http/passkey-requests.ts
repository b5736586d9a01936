import type { AuthenticationResponseJSON } from '@simplewebauthn/server';
import * as v from 'valibot';
import { optional, parseInput, text } from '../../contract/input.ts';
import {
  base64url,
  credentialIdSchema,
  passkeyNameSchema,
  transportsSchema,
} from '../../contract/passkey-fields.ts';
import { MAX_BODY_BYTES } from '../../contract/request-limits.ts';
import type { NewPasskey } from '../../sign-in/passkey/add-passkey.ts';
import { type HttpEvent, jsonBody } from './request.ts';

const AS_THE_BROWSER_GAVE_IT = "must be the JSON of the browser's PublicKeyCredential";
const MAX_USER_HANDLE_BYTES = 64;

const bytes = base64url(MAX_BODY_BYTES);

const credentialWith = <Fields extends v.ObjectEntries>(fields: Fields) =>
  v.object(
    {
      id: credentialIdSchema,
      response: v.object({ clientDataJSON: bytes, ...fields }, AS_THE_BROWSER_GAVE_IT),
    },
    AS_THE_BROWSER_GAVE_IT,
  );

const addBody = v.object({
  credential: credentialWith({ attestationObject: bytes, transports: transportsSchema }),
  name: passkeyNameSchema,
});

const useBody = v.object({
  credential: credentialWith({
    authenticatorData: bytes,
    signature: bytes,
    // A browser that was told which passkey to use may give an empty one.
    userHandle: optional(v.union([v.literal(''), base64url(MAX_USER_HANDLE_BYTES)])),
  }),
});

const renameBody = v.object({
  name: v.pipe(text, v.trim(), v.nonEmpty('must not be empty')),
});

/** The library wants these too, but they say nothing that is signed. */
const wrapperOf = (id: string) =>
  ({ id, rawId: id, type: 'public-key', clientExtensionResults: {} }) as const;

export function readNewPasskey(event: HttpEvent): NewPasskey {
  const { credential, name } = parseInput(addBody, jsonBody(event));
  const { transports, ...response } = credential.response;
  return { credential: { ...wrapperOf(credential.id), response }, name, transports };
}

export function readPasskeyAnswer(body: object): AuthenticationResponseJSON {
  const { id, response } = parseInput(useBody, body).credential;
  return { ...wrapperOf(id), response };
}

export const readPasskeyName = (event: HttpEvent): string =>
  v.parse(passkeyNameSchema, parseInput(renameBody, jsonBody(event)).name);
