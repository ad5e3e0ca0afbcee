import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';

const folder = mkdtempSync(join(inject('scratch'), 'io-'));
let count = 0;

export const inScratch = (name) => join(folder, name);

/** A new path that ends in `name`, with a file there if there is content. */
export function scratch(name, content?) {
  const path = inScratch(`${count++}-${name}`);
  if (content !== undefined) writeFileSync(path, content);
  return path;
}
