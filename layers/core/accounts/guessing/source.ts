import ipaddr from 'ipaddr.js';

/** Whom a guess counts against. */
export interface Source {
  /** An IPv4 address, or an IPv6 /64, since even the smallest customer holds all of that. */
  readonly address: string;
  /** The IPv6 /48, which is as much as one customer usually gets (RFC 6177). */
  readonly network?: string;
}

export function sourceOf(ip: string): Source {
  if (!ipaddr.isValid(ip)) return { address: ip };
  const parsed = ipaddr.process(ip);
  if (!(parsed instanceof ipaddr.IPv6)) return { address: parsed.toString() };
  const groups = parsed.parts.map((part) => part.toString(16));
  const prefix = (bits: number): string => `${groups.slice(0, bits / 16).join(':')}::/${bits}`;
  return { address: prefix(64), network: prefix(48) };
}
