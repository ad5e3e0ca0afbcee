import { createRequire } from 'node:module';
import type { MathJsInstance } from 'mathjs';

let loaded: MathJsInstance | undefined;

/** Loaded on first use, from the single-file bundle: the package's thousand modules take ten times as long. */
export function mathjs(): MathJsInstance {
  if (!loaded) {
    loaded = createRequire(import.meta.url)('mathjs/lib/browser/math.js') as MathJsInstance;
    loaded.createUnit('ksi', '1000 psi');
  }
  return loaded;
}
