import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const alias = [
  { find: /^pistou$/, replacement: source('src/index.ts') },
  { find: /^pistou\/laws$/, replacement: source('laws/index.ts') },
  { find: /^pistou\/(\w+)$/, replacement: `${source('src')}/$1.ts` },
];

/** These start MPI or threads, which last as long as the process. The others share one, and so its warm compiler. */
const apart = 'test/{scale,linalg}/**';

export default defineConfig(({ mode }) => {
  // Quick tests reproduce some of the papers' values too.
  const files = { verify: '*.{test,verify}.ts', package: '*.check.ts' }[mode] ?? '*.test.ts';
  const timeout = mode === 'test' ? 120_000 : 3_600_000;
  const project = (test: object) => ({
    resolve: { alias },
    test: { testTimeout: timeout, hookTimeout: timeout, ...test },
  });
  const shared = { name: 'shared', include: [`test/**/${files}`], exclude: [apart], isolate: mode === 'verify' };
  return {
    test: {
      maxWorkers: 2,
      maxConcurrency: 2,
      ...(mode === 'verify' && { reporters: ['default', './test/validation/reporter.ts'] }),
      projects: [
        project({
          ...shared,
          setupFiles: 'test/setup.ts',
          globalSetup: mode === 'package' ? 'test/package/install.ts' : 'test/scratch-folder.ts',
        }),
        project({ name: 'apart', include: [`${apart}/${files}`] }),
      ],
    },
  };
});
