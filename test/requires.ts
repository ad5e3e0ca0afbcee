import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** For `test.skipIf(missing(…))`: a test skips visibly without what it needs, except in CI, where it must run. */
export const missing = (present: boolean) => !present && !process.env.CI;

export const sharedData = (path = '') => fileURLToPath(new URL(`../../shared/data/${path}`, import.meta.url));
/** Public data beside the repository. Its tests run wherever the folder exists, and skip visibly elsewhere, also in CI. */
export const hasSharedData = existsSync(sharedData());

/** Debian's interpreter, which sees the python3-* packages. */
export const python = '/usr/bin/python3';
export const succeeds = (command: string, ...args: string[]) => spawnSync(command, args).status === 0;
