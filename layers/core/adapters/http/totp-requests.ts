import * as v from 'valibot';
import { passwordSchema } from '../../contract/fields.ts';
import { optional, parseInput, text } from '../../contract/input.ts';
import type { CodeAnswer } from '../../sign-in/totp/spend-code.ts';
import { clientAddress } from './client-address.ts';
import { type HttpEvent, jsonBody } from './request.ts';

export const codeSchema = v.string('must be a string, since a number would lose a leading 0');

const enrolBody = v.object({ current_password: optional(passwordSchema) });
const confirmBody = v.object({ code: codeSchema });
const answerBody = v.object({ mfa_token: v.pipe(text, v.trim()), code: codeSchema });

export const readEnrolPassword = (event: HttpEvent): string | undefined =>
  parseInput(enrolBody, jsonBody(event)).current_password;

export const readFirstCode = (event: HttpEvent): string => parseInput(confirmBody, jsonBody(event)).code;

export function readCodeAnswer(event: HttpEvent, body = jsonBody(event)): CodeAnswer {
  const answer = parseInput(answerBody, body);
  return { mfaToken: answer.mfa_token, code: answer.code, ip: clientAddress(event) };
}
