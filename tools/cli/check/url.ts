import { RUNNER_HOSTS } from '../../../client/admin/local.ts';
import { Failure } from '../failure.ts';

export function isLoopback(url: string): boolean {
  return RUNNER_HOSTS.includes(new URL(url).hostname);
}

/** An API's address as people type or paste it: with or without its scheme and a final slash. */
export function apiUrlFrom(typed: string): string {
  const url = parse(typed);
  if (url.protocol === 'http:' && !isLoopback(url.href)) {
    throw new Failure('usage', `${url.origin} would get passwords and tokens in the clear. Use https.`);
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

export function originFrom(typed: string): string {
  return parse(typed).origin;
}

function parse(typed: string): URL {
  const text = typed.trim();
  const guessed = URL.canParse(`http://${text}`) && isLoopback(`http://${text}`) ? 'http' : 'https';
  const full = text.includes('://') ? text : `${guessed}://${text}`;
  if (!URL.canParse(full) || !/^https?:/i.test(full)) {
    throw new Failure('usage', `"${typed}" is not a URL such as https://auth.example.com.`);
  }
  return new URL(full);
}
