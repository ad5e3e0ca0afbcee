import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';

const folder = mkdtempSync(join(tmpdir(), 'pistou-io-'));
afterAll(() => rmSync(folder, { recursive: true }));
let count = 0;

export const inScratch = (name) => join(folder, name);

/** A new path that ends in `name`, with a file there if there is content. */
export function scratch(name, content?) {
  const path = inScratch(`${count++}-${name}`);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}
