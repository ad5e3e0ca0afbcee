import { defineConfig } from 'vitest/config';
import { alias } from './vitest.config.js';

export default defineConfig({
  resolve: { alias },
  test: {
    // Quick tests reproduce some of the papers' values too.
    include: ['test/**/*.{test,verify}.ts'],
    testTimeout: 3_600_000,
    hookTimeout: 3_600_000,
    maxWorkers: 2,
    reporters: ['default', './test/validation/reporter.ts'],
  },
});
