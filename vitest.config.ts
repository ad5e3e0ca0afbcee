import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const alias = [
  { find: /^pistou$/, replacement: source('src/index.ts') },
  { find: /^pistou\/laws$/, replacement: source('laws/index.ts') },
  { find: /^pistou\/(\w+)$/, replacement: `${source('src')}/$1.ts` },
];

export default defineConfig({
  resolve: { alias },
  test: { include: ['test/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000, maxWorkers: 2 },
});
