import { defineConfig } from 'vitest/config';

export default defineConfig({
  // The tests synthesize the stack and start its functions, which takes longer than the defaults allow.
  test: { include: ['test/**/*.test.ts'], hookTimeout: 180_000, testTimeout: 120_000 },
});
