import { bodyWith, connect } from '../companion/connect.ts';
import { ignore } from '../session/promises.ts';
import { expectNoContent } from '../session/reply.ts';
import type { TotpClient, TotpClientOptions } from './types.ts';

/**
 * Makes the client for one-time codes.
 *
 * @example
 * const totp = createTotpClient({ baseUrl: 'https://auth.example.com', session: auth });
 * await totp.login({ mfaToken: error.mfaToken, code });
 */
export function createTotpClient(options: TotpClientOptions): TotpClient {
  const { signedIn, signIn, reauthenticate, renewToken } = connect('createTotpClient', options);

  const askForRecoveryCodes = async (route: string, body: object): Promise<{ recovery_codes: string[] }> =>
    bodyWith('recovery_codes', await signedIn.post<{ recovery_codes: string[] }>(route, body));

  return {
    login: ({ mfaToken, code, remember }) =>
      signIn('login/totp', { remember }, { mfa_token: mfaToken, code }),
    reauthenticate: ({ mfaToken, code, context }) =>
      reauthenticate('reauthenticate/totp', { mfa_token: mfaToken, code, context }),
    async enrol({ currentPassword } = {}) {
      const reply = await signedIn.post<{ otpauth_uri: string }>('totp', {
        current_password: currentPassword,
      });
      return bodyWith('otpauth_uri', reply);
    },
    async confirm({ code }) {
      const codes = await askForRecoveryCodes('totp/confirm', { code });
      // For the new `amr`. A failure must not cost the user the only copy of their recovery codes.
      await renewToken().catch(ignore);
      return codes;
    },
    replaceRecoveryCodes: () => askForRecoveryCodes('totp/recovery-codes', {}),
    turnOff: () => signedIn.delete('totp').then(expectNoContent),
  };
}
