import { Refusal } from '../contract/errors.ts';
import type { Transport } from '../contract/settings.ts';
import { settings } from '../platform/settings.ts';

export function requireAllowedTransport(transport: Transport): Transport {
  const { transports } = settings();
  if (transports.includes(transport)) return transport;
  throw new Refusal(
    'invalid_request',
    `transport "${transport}" is not among this service's transports. Use ${transports.join(' or ')}.`,
  );
}
