// Module hooks for a user's files, wherever they lie: `pistou` is the running package, TypeScript is compiled, and a
// file that imports or exports is an ES module. tsx would follow the package.json above it, and make it CommonJS.
import { readFileSync, statSync } from 'node:fs';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';

const entries: Record<string, string> = {
  pistou: '../index',
  'pistou/laws': '../../laws/index',
  ...Object.fromEntries(['fem', 'splines', 'physics', 'design'].map((name) => [`pistou/${name}`, `../${name}`])),
};
const extension = import.meta.url.replace(/\?.*/, '').slice(-3);

const isFile = (url: URL): boolean => !!statSync(url, { throwIfNoEntry: false })?.isFile();

/** The file that TypeScript means by a relative import. */
function relativeFile(specifier: string, parent: string): string | undefined {
  const endings = ['.ts', '.js', '/index.ts', '/index.js'];
  const names = [specifier, specifier.replace(/\.([mc]?)js$/, '.$1ts'), ...endings.map((end) => specifier + end)];
  return names.map((name) => new URL(name, parent)).find(isFile)?.href;
}

export const resolve: ResolveHook = (specifier, context, next) => {
  if (Object.hasOwn(entries, specifier)) return next(new URL(entries[specifier] + extension, import.meta.url).href);
  const isRelative = /^\.\.?\//.test(specifier) && context.parentURL?.startsWith('file:');
  return next((isRelative && relativeFile(specifier, context.parentURL!)) || specifier, context);
};

export const load: LoadHook = async (url, context, next) => {
  const path = url.startsWith('file:') ? fileURLToPath(url) : '';
  const loader = /\.[mc]?ts$/.test(path) ? 'ts' : path.endsWith('.json') && !context.importAttributes.type && 'json';
  if (!loader && (!path.endsWith('.js') || context.format === 'module')) return next(url, context);
  const source = readFileSync(path, 'utf8');
  if (!loader) {
    const isModule = !url.includes('/node_modules/') && /^\s*(import|export)[\s{*]/m.test(source);
    return isModule ? { format: 'module', source, shortCircuit: true } : next(url, context);
  }
  const { transform } = await import('esbuild');
  const options = { loader, format: 'esm', target: 'node20', sourcemap: 'inline', sourcefile: path } as const;
  return { format: 'module', source: (await transform(source, options)).code, shortCircuit: true };
};
