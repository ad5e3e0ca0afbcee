// test/package/interface.check.ts sees to it that no exported function with options is missing from these calls.
import { expect, test } from 'vitest';
import { InputError } from 'pistou';

const tables = import.meta.glob(['./*.ts', '!./*.test.ts'], { eager: true });
const calls = Object.values(tables).flatMap(({ calls }) => Object.entries(calls));

test.each(calls)('%s names a misspelt key', async (_, call) => {
  const attempt = (async () => call({ misspelt: 1 }))();
  await expect(attempt).rejects.toThrow(InputError);
  await expect(attempt).rejects.toThrow('"misspelt"');
});
