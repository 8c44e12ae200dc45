import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    // Tests wait for conditions, so these only bound a failure on a slow machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: process.env.VITEST_MAX_WORKERS ?? 3,
  },
});
