import { resolve } from 'node:path';

export default {
  turbopack: { root: resolve('../..') },
  // The examples' types have a test of their own.
  typescript: { ignoreBuildErrors: true },
  experimental: { cpus: 1 },
};
