import * as v from 'valibot';
import type { PasswordChange } from '../../accounts/change-password.ts';
import { passwordSchema } from '../../contract/fields.ts';
import { parseInput } from '../../contract/input.ts';
import { clientAddress } from './client-address.ts';
import { type HttpEvent, jsonBody } from './request.ts';

const passwordBody = v.object({ current_password: passwordSchema, new_password: passwordSchema });

export function readPasswordChange(event: HttpEvent): PasswordChange {
  const { current_password, new_password } = parseInput(passwordBody, jsonBody(event));
  return { currentPassword: current_password, newPassword: new_password, ip: clientAddress(event) };
}
