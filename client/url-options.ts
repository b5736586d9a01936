import { isLoopback } from '../layers/core/tokens/verify/credentials.ts';

export function parseUrl(option: string, value: unknown): URL {
  try {
    const url = new URL(String(value));
    if (url.protocol === 'https:' || url.protocol === 'http:') return url;
  } catch {
    // Reported below, with the option's name.
  }
  throw new TypeError(
    `${option} must be a URL such as "https://auth.example.com", not ${JSON.stringify(value)}.`,
  );
}

export const isSecure = (url: URL): boolean => url.protocol === 'https:' || isLoopback(url.hostname);
