import * as v from 'valibot';
import { newUsernameSchema, passwordSchema, usernameSchema } from '../../contract/fields.ts';
import { optional, parseInput } from '../../contract/input.ts';
import type { Credentials, DeviceProof } from '../../sign-in/password/credentials.ts';
import type { TypedPassword } from '../../sign-in/password/reauthenticate.ts';
import type { SessionRequest } from '../../sign-in/signing-in.ts';
import { clientAddress } from './client-address.ts';
import { type HttpEvent, jsonBody } from './request.ts';
import { readSessionRequest, signInBody } from './session-request.ts';

type SignInRequest = [Credentials, SessionRequest, DeviceProof];

// Some directories take an empty password for an anonymous bind, and say yes.
const password = v.pipe(passwordSchema, v.nonEmpty('must not be empty'));

const loginBody = v.object({ username: usernameSchema, password });
const signupBody = v.object({ username: newUsernameSchema, password });
const reauthenticateBody = v.object({ username: optional(usernameSchema), password });

function readRequest(event: HttpEvent, schema: typeof loginBody | typeof signupBody): SignInRequest {
  const body = signInBody(event);
  const credentials = {
    ...parseInput(schema, body),
    typedUsername: String(body.username),
    ip: clientAddress(event),
  };
  return [credentials, ...readSessionRequest(event, body)];
}

export const readLoginRequest = (event: HttpEvent): SignInRequest => readRequest(event, loginBody);

export const readSignupRequest = (event: HttpEvent): SignInRequest => readRequest(event, signupBody);

export function readTypedPassword(event: HttpEvent): TypedPassword {
  const body = jsonBody(event);
  const typed = parseInput(reauthenticateBody, body);
  return { ...typed, username: typed.username && String(body.username) };
}
