import type { Transport } from '../../layers/core/contract/settings.ts';

export interface Ready {
  readonly url: string;
  readonly urls: Record<string, string>;
  /** Those of the service at `url`. */
  readonly transports: readonly Transport[];
}

/** What the runner's process tells the test's. */
export type RunnerMessage =
  { readonly line: string } | { readonly ready: Ready } | { readonly failure: string };
