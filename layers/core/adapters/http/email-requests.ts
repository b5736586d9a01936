import * as v from 'valibot';
import type { PasswordReset } from '../../accounts/email/reset-password.ts';
import { emailSchema, passwordSchema, usernameSchema } from '../../contract/fields.ts';
import { flag, optional, parseInput, text } from '../../contract/input.ts';
import type { MailedAnswer } from '../../sign-in/email/mailed-codes.ts';
import type { EmailChange } from '../../sign-in/email/signed-in.ts';
import type { SessionRequest } from '../../sign-in/signing-in.ts';
import { clientAddress } from './client-address.ts';
import { type HttpEvent, jsonBody } from './request.ts';
import { readSessionRequest, signInBody } from './session-request.ts';
import { codeSchema } from './totp-requests.ts';

const token = v.pipe(text, v.trim());

const forgotBody = v.object({ username: usernameSchema });
const resetBody = v.object({ token, new_password: passwordSchema, remove_methods: flag });
const changeBody = v.object({ email: emailSchema, current_password: optional(passwordSchema) });
const verifyBody = v.object({ token });
const loginBody = v.object({ email: emailSchema });
const answerBody = v.object({ code_token: token, code: codeSchema });

export function readForgotRequest(event: HttpEvent): [username: string, ip: string] {
  return [parseInput(forgotBody, signInBody(event)).username, clientAddress(event)];
}

export function readPasswordReset(event: HttpEvent): PasswordReset {
  const body = parseInput(resetBody, jsonBody(event));
  return {
    token: body.token,
    newPassword: body.new_password,
    removeMethods: body.remove_methods,
    ip: clientAddress(event),
  };
}

export function readEmailChange(event: HttpEvent): EmailChange {
  const body = parseInput(changeBody, jsonBody(event));
  return { email: body.email, currentPassword: body.current_password };
}

export const readVerifyToken = (event: HttpEvent): string => parseInput(verifyBody, jsonBody(event)).token;

export function readCodeLogin(event: HttpEvent): [email: string, SessionRequest, ip: string] {
  const body = signInBody(event);
  const { email } = parseInput(loginBody, body);
  return [email, readSessionRequest(event, body)[0], clientAddress(event)];
}

export function readMailedAnswer(event: HttpEvent, body: object): MailedAnswer {
  const { code_token, code } = parseInput(answerBody, body);
  return { codeToken: code_token, code, ip: clientAddress(event) };
}
