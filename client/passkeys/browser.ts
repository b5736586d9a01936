import {
  browserSupportsWebAuthnAutofill,
  type PublicKeyCredentialCreationOptionsJSON,
  type PublicKeyCredentialRequestOptionsJSON,
  startAuthentication,
  startRegistration,
  WebAuthnAbortService,
} from '@simplewebauthn/browser';
import { abortable, createQueue, ignore } from '../session/promises.ts';
import { cancelled } from './errors.ts';

/** As `PasskeyAuthenticator`, but it can be stopped. */
export interface Prompts {
  create(options: object, signal?: AbortSignal): Promise<object | null>;
  get(options: object, signal?: AbortSignal): Promise<object | null>;
}

// A page may have only one WebAuthn request at a time, however many clients it has.
const oneAtATime = createQueue();
const unfinished = new Set<AbortController>();

/** Gives null if a prompt took its place. */
function request(start: () => Promise<object>, signal: AbortSignal | undefined): Promise<object | null> {
  const place = new AbortController();
  unfinished.add(place);
  return oneAtATime(async () => {
    if (signal?.aborted) throw cancelled();
    if (place.signal.aborted) return null;
    const answer = start();
    answer.catch(ignore);
    // The library asks this before it begins an autofill request, which can't be cancelled until then.
    await browserSupportsWebAuthnAutofill().catch(ignore);
    return abortable(abortable(answer, signal), place.signal).catch((error) => {
      WebAuthnAbortService.cancelCeremony();
      if (place.signal.aborted) return null;
      throw error;
    });
  }).finally(() => unfinished.delete(place));
}

/** The user has asked for this one, so it goes before any other. */
function prompt(start: () => Promise<object>, signal: AbortSignal | undefined): Promise<object | null> {
  for (const other of unfinished) other.abort();
  return request(start, signal);
}

export const browserPrompts: Prompts = {
  create: (options, signal) =>
    prompt(
      () => startRegistration({ optionsJSON: options as PublicKeyCredentialCreationOptionsJSON }),
      signal,
    ),
  get: (options, signal) =>
    prompt(
      () => startAuthentication({ optionsJSON: options as PublicKeyCredentialRequestOptionsJSON }),
      signal,
    ),
};

/** Offers the passkeys in the page's fields, once no prompt is open. Gives null if a prompt took its place. */
export function offerInFields(options: object, signal: AbortSignal): Promise<object | null> {
  const optionsJSON = options as PublicKeyCredentialRequestOptionsJSON;
  // The field may be in a shadow root, or not rendered yet.
  const autofill = { useBrowserAutofill: true, verifyBrowserAutofillInput: false };
  return request(() => startAuthentication({ optionsJSON, ...autofill }), signal);
}
