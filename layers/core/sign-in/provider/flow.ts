// A visit to a provider, from the link to the callback. The ticket is the `state`, and a cookie ties it to the
// browser that began it. So nobody can finish their own flow in another's browser, or another's in their own.
import { randomBytes } from 'node:crypto';
import { audit } from '../../platform/audit/audit.ts';
import { log } from '../../platform/audit/log.ts';
import { hashedId } from '../../platform/hash.ts';
import { signInExpired, Tickets } from '../tickets.ts';
import {
  type Asking,
  type Assertion,
  assertionFrom,
  authorizationUrl,
  type FlowSecrets,
} from './code-flow.ts';
import type { NamedProvider } from './provider-settings.ts';

export const FLOW_MINUTES = 15;

/** Cognito refuses a scope with the second, and some providers with the third. */
const SCOPE_REFUSALS = ['invalid_scope', 'invalid_request', 'unauthorized_client'];

export interface FlowRequest {
  readonly returnTo: string;
  /** With one, the flow ends in a hand-over code and not in cookies. */
  readonly codeChallenge?: string;
  readonly remember?: boolean;
  readonly context?: unknown;
}

export interface BegunFlow extends FlowSecrets {
  readonly url: string;
}

interface Flow extends FlowRequest, Asking {
  readonly provider: string;
  readonly browser: string;
}

/** A dead flow still knows where its person came from, for when they press Back or come late. */
const flows = new Tickets<Flow>({ name: 'provider-flow', minutes: FLOW_MINUTES, keptMinutes: 24 * 60 });

async function begin(provider: NamedProvider, flow: FlowRequest & Asking): Promise<BegunFlow> {
  const browserSecret = randomBytes(32).toString('base64url');
  const browser = hashedId('flow-browser', browserSecret);
  const secrets = {
    browserSecret,
    state: await flows.issue({ ...flow, provider: provider.name, browser }),
  };
  return { ...secrets, url: await authorizationUrl(provider, secrets, flow) };
}

export const beginFlow = (
  provider: NamedProvider,
  request: FlowRequest,
  isFresh: boolean,
): Promise<BegunFlow> =>
  begin(provider, {
    ...request,
    isFresh,
    asksForProfile: provider.askForProfile ?? provider.askForEmail ?? true,
  });

export async function returnAddressOf(state: string): Promise<string> {
  const returnTo = (await flows.find(state))?.data.returnTo;
  if (returnTo === undefined) throw signInExpired();
  return returnTo;
}

/**
 * A callback in another browser spends nothing, so it can't spoil the flow for the right one. If the provider may
 * have refused the profile, it gives a second flow that does without, since nobody needs a name to sign in.
 */
export async function endFlow(
  provider: NamedProvider,
  secrets: FlowSecrets,
  answer: URLSearchParams,
  ip: string,
): Promise<(FlowRequest & { readonly assertion: Assertion }) | BegunFlow> {
  const flow = await flows.read(secrets.state);
  if (flow.provider !== provider.name || flow.browser !== hashedId('flow-browser', secrets.browserSecret)) {
    // If this is logged for every login, `publicUrl` is not the host on which they begin.
    audit('login_refused', { ip, method: 'provider', provider: provider.name, reason: 'other_browser' });
    throw signInExpired();
  }
  await flows.spend(secrets.state, { returnTo: flow.returnTo });
  if (flow.asksForProfile && SCOPE_REFUSALS.includes(answer.get('error') ?? '')) {
    log.warn('Asking a provider again without the profile', { provider: provider.name });
    return begin(provider, { ...flow, asksForProfile: false });
  }
  return { ...flow, assertion: await assertionFrom(provider, { ...flow, ...secrets }, answer) };
}
