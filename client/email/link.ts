/** What a link from one of Baton's messages asks your page to do. */
export interface EmailLink {
  /** `verify` is for `verifyEmail`, and `reset` for `resetPassword`. */
  readonly action: 'verify' | 'reset';
  /** Pass it on, and never log it. */
  readonly token: string;
}

/**
 * Reads a link from a whole URL or its `#` part. It gives undefined for any other URL, and spends nothing.
 *
 * @example
 * const link = readLink(location.href);
 */
export function readLink(url: string): EmailLink | undefined {
  // React Native's `URLSearchParams` has no `get`. Some mail programs escape the `=` and `&` of a fragment.
  const fragment = (url.split('#')[1] ?? '').replace(/%3D/gi, '=').replace(/%26|&amp;/gi, '&');
  const field = (name: string): string | undefined =>
    new RegExp(`(?:^|&)${name}=([\\w-]*)`).exec(fragment)?.[1];
  const action = field('action');
  // A link that was cut short is still one, and the server says what is wrong with it.
  return action === 'verify' || action === 'reset' ? { action, token: field('token') ?? '' } : undefined;
}
