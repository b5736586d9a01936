import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // The tests synthesize the stack and start its functions, which takes longer than the defaults allow.
    hookTimeout: 180_000,
    testTimeout: 120_000,
    // Each synth empties and fills site/dist, so two at once would break each other.
    fileParallelism: false,
  },
});
