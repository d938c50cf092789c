import { defineConfig } from 'vitest/config';

// These tests install the built packages as users do. They need the npm registry.
export default defineConfig({
  test: { include: ['test/install/*.test.ts'], testTimeout: 900_000, hookTimeout: 900_000 },
});
