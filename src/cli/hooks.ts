// Module hooks for a user's files, wherever they lie: `pistou` is the running package, and a file that imports or
// exports is an ES module, whatever the package.json above it says.
import { readFileSync } from 'node:fs';
import type { ResolveHook } from 'node:module';

const entries: Record<string, string> = {
  pistou: '../index',
  'pistou/laws': '../../laws/index',
  ...Object.fromEntries(['fem', 'splines', 'physics', 'design'].map((name) => [`pistou/${name}`, `../${name}`])),
};
const extension = import.meta.url.replace(/\?.*/, '').slice(-3);

const isModule = (url: string): boolean =>
  /^file:(?!.*\/node_modules\/).*\.[jt]s$/.test(url) &&
  /^\s*(import|export)[\s{*]/m.test(readFileSync(new URL(url), 'utf8'));

export const resolve: ResolveHook = async (specifier, context, next) => {
  const own = Object.hasOwn(entries, specifier) && new URL(entries[specifier] + extension, import.meta.url).href;
  const resolved = await next(own || specifier, context);
  return isModule(resolved.url) ? { ...resolved, format: 'module' } : resolved;
};
