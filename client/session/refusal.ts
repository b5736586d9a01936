import type { SessionErrorCode } from './error.ts';
import { readReply } from './reply.ts';
import { peekAtShortBody } from './short-body.ts';

/**
 * How a request was turned away.
 * - `unauthorized`: a 401. The token is at fault.
 * - `denied`: the gateway's own 403. No handler ran, but the token may be sound and only lack a claim.
 * - `possible`: the gateway's own 500, or no readable reply. Either may stand for a 401, or for a handler that ran.
 */
export type Refusal = 'unauthorized' | 'denied' | 'possible';

/** What an HTTP API writes when it answers by itself. */
const GATEWAY_BODIES: Record<number, string | undefined> = {
  403: '{"message":"Forbidden"}',
  500: '{"message":"Internal Server Error"}',
};

/** A REST API's 403 for a Deny policy, whose wording goes on in several ways. */
const REST_DENIAL = /^{"[Mm]essage": ?"User is not authorized to access this resource[^"]*"}$/;

/** By its status alone, which is enough on Baton's own routes. Undefined stands for no readable reply. */
export const mayBeRefusal = (reply: { readonly status: number } | undefined): boolean =>
  !reply || reply.status === 401 || reply.status in GATEWAY_BODIES;

export async function isFromGateway(
  response: Response,
  { method }: Pick<Request, 'method'>,
): Promise<boolean> {
  const { status, headers } = response;
  const expected = GATEWAY_BODIES[status];
  if (!expected || !headers.get('content-type')?.startsWith('application/json')) return false;
  // There is no body to go by, and a wrong guess only repeats a safe request.
  if (method === 'HEAD') return Number(headers.get('content-length')) === expected.length;
  const text = await peekAtShortBody(response);
  return text === expected || (status === 403 && REST_DENIAL.test(text));
}

/** Baton's 401s that are not about the token. A second try would count as a second guess, or find its proof spent. */
const ABOUT_THE_PROOF: readonly SessionErrorCode[] = [
  'invalid_credentials',
  'mfa_required',
  'sign_in_expired',
  'insufficient_user_authentication',
];

async function isAboutTheProof(response: Response, { url }: Request): Promise<boolean> {
  if (!url.includes('/auth/')) return false;
  const { error } = (await readReply(response.clone())).body;
  return error !== undefined && ABOUT_THE_PROOF.includes(error);
}

/** Gives undefined for the app's own answer, whose body stays unread. Rejects if the request was aborted. */
export async function refusalIn(
  outcome: Promise<Response>,
  request: Request,
  signal: AbortSignal | undefined,
): Promise<Refusal | undefined> {
  const response = await outcome.catch((error) => {
    // The app's own `fetch` may have added a signal of its own.
    if (signal?.aborted || /^(Abort|Timeout)Error$/.test(error?.name)) throw error;
  });
  if (!response) return 'possible';
  if (response.status === 401) return (await isAboutTheProof(response, request)) ? undefined : 'unauthorized';
  if (!(await isFromGateway(response, request))) return undefined;
  return response.status === 403 ? 'denied' : 'possible';
}
