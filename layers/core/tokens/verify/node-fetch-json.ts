import { nodeRequest } from './node-request.ts';
import type { FetchJson } from './public-keys.ts';

export const nodeFetchJson: FetchJson = async (url, timeoutMs) => {
  const { status, text } = await nodeRequest(url, timeoutMs);
  if (status !== 200) throw new Error(`The reply has status ${status}.`);
  return JSON.parse(text);
};
