import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** A folder that lasts for the whole run. */
export default function ({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'pistou-'));
  provide('scratch', folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
