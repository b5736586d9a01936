import { type Connection, connect } from '../companion/connect.ts';
import { SessionError } from '../session/error.ts';
import { errorOf, expectNoContent, type Reply } from '../session/reply.ts';
import type { SignInOptions, SignupProfile } from '../session/types.ts';
import type { CodeCalls, CodeRequest } from './code-types.ts';
import type { EmailClientOptions } from './types.ts';

interface Requested {
  readonly code_token: string;
}

function codeRequestIn(reply: Reply<Requested>): CodeRequest {
  const { status, body } = reply;
  if (body.code_token) return { codeToken: body.code_token };
  if (status !== 201 && status !== 202) throw errorOf(reply);
  throw new SessionError('unexpected_reply', "No code was sent. The service needs email.verifyBy: 'code'.", {
    status,
  });
}

/** The calls that ask for a mailed code, and those that give it. */
export function createCodeCalls(options: EmailClientOptions): CodeCalls {
  // Not before a call needs it, since the calls for links also work with an app's own wrapper as `session`.
  const baton = (): Connection => connect('createEmailClient', options);
  /** The tokens of requests with `remember: false`, which still holds when the code is given. */
  const unremembered = new Set<string>();

  async function askToSignIn(
    route: string,
    fields: object,
    input: SignInOptions & SignupProfile,
  ): Promise<CodeRequest> {
    const { open, transport } = baton();
    const { deviceName, remember, context, name, locale } = input;
    const body = { ...fields, name, locale, transport, device_name: deviceName, remember, context };
    const request = codeRequestIn(await open.post(route, body));
    if (remember === false) unremembered.add(request.codeToken);
    return request;
  }

  const askInSession = async (route: string, body: object): Promise<CodeRequest> =>
    codeRequestIn(await baton().signedIn.post(route, body));

  return {
    requestSignupCode: (input) =>
      askToSignIn('signup', { username: input.email, password: input.password }, input),
    requestLoginCode: (input) => askToSignIn('login/email', { email: input.email }, input),
    async loginWithCode({ codeToken, code, remember = unremembered.has(codeToken) ? false : undefined }) {
      await baton().signIn('email/code', { remember }, { code_token: codeToken, code });
    },
    requestEmailChangeCode: ({ email, currentPassword }) =>
      askInSession('email', { email, current_password: currentPassword }),
    async confirmEmail({ codeToken, code }) {
      expectNoContent(await baton().signedIn.post('email/code', { code_token: codeToken, code }));
    },
    requestReauthenticationCode: () => askInSession('reauthenticate/email', {}),
    async reauthenticate({ codeToken, code, context }) {
      await baton().reauthenticate('email/code', { code_token: codeToken, code, context });
    },
  };
}
