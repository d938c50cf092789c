import { defineConfig } from 'vitest/config';

// The source condition lets a package's tests run before anything is built.
const conditions = ['@queuedrift/source'];

export default defineConfig({
  resolve: { conditions },
  ssr: { resolve: { conditions } },
  test: {
    include: [
      '{packages,tools}/*/test/**/*.test.ts',
      'test/**/*.test.ts',
      'examples/*/test/*.test.ts',
      'tools/plugin-kit/template/test/*.test.ts',
    ],
    exclude: ['test/install/**'],
    setupFiles: ['test/seed-properties.ts'],
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
