import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { folderWith, main, pistou } from '../cli.js';

const cycle = fileURLToPath(new URL('cycle.ts', import.meta.url));

test('a killed run, resumed, gives the values and the files of an uninterrupted one', async () => {
  const folder = folderWith();
  const run = (name) => ['run', cycle, '--checkpoint', `${name}.ckpt`, '--out', name, '--json'];
  const whole = pistou(run('whole'), folder).json.values;
  expect(whole.loads.length, 'some steps are cut').toBeGreaterThan(4);

  const child = spawn(process.execPath, [main, ...run('killed'), '--set', 'pauseAt=2'], { cwd: folder });
  child.stderr.on('data', (text) => String(text).includes('paused') && child.kill('SIGKILL'));
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  expect(pistou([...run('killed'), '--resume'], folder).json.values).toEqual(whole);
  const files = (name) =>
    readdirSync(join(folder, name))
      .filter((file) => file !== 'report.html')
      .map((file) => [file, readFileSync(join(folder, name, file), 'utf8')]);
  expect(files('killed')).toHaveLength(whole.loads.length + 2);
  expect(files('killed')).toEqual(files('whole'));
});
