import { defineConfig } from 'vitest/config';

/** For `npm run test:zabbix`. It needs a database server and PHP. */
export default defineConfig({
  test: {
    include: ['test/interop/export-zabbix.ts'],
    globalSetup: ['test/support/global-setup.ts'],
    testTimeout: 900_000,
    hookTimeout: 120_000,
  },
});
