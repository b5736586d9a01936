import { cutToBytes } from '../contract/input.ts';
import type { Device } from './session.ts';

const MAX_DEVICE_NAME_BYTES = 64;
const MAX_USER_AGENT_BYTES = 160;

/** Keeps a session item within one write unit. */
export const storedDevice = ({ deviceName, userAgent, ip }: Device): Device => ({
  deviceName: cutToBytes(deviceName, MAX_DEVICE_NAME_BYTES),
  userAgent: cutToBytes(userAgent, MAX_USER_AGENT_BYTES),
  ip,
});
