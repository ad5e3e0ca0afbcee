import { existsSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { memo } from '../memo.js';
import { definitionOf, type Script } from './inspector.js';
import type { Source } from './source.js';

/** A place in a function's text. It costs nothing to keep; turning it into a line is slow, and left to errors. */
export interface Site {
  source: Source;
  offset: number;
}

export interface Location {
  file: string;
  line: number;
}

const pathOf = (url: string): string => (url.startsWith('file:') ? fileURLToPath(url) : url.replace(/\?.*/, ''));

const maps = new WeakMap<Script, SourceMap | undefined>();
const sourceMapOf = (script: Script): SourceMap | undefined => memo(maps, script, () => readSourceMap(script));

function readSourceMap({ url, sourceMapUrl }: Script): SourceMap | undefined {
  if (!sourceMapUrl) return undefined;
  const inline = /^data:[^,]*base64,(.*)/.exec(sourceMapUrl);
  if (inline) return new SourceMap(JSON.parse(Buffer.from(inline[1], 'base64').toString()));
  const path = resolve(dirname(pathOf(url)), sourceMapUrl);
  return existsSync(path) ? new SourceMap(JSON.parse(readFileSync(path, 'utf8'))) : undefined;
}

/** The line in the file that the user wrote, through its source map if it was compiled. */
export function locate({ source, offset }: Site): Location | undefined {
  const definition = definitionOf(source.fn);
  if (!definition) return undefined;
  const { script, offset: parameters } = definition;
  const start = script.text.lastIndexOf(Function.prototype.toString.call(source.fn), parameters);
  const before = script.text.slice(0, start < 0 ? parameters : start + offset - source.prefix).split('\n');
  const line = before.length - 1;
  const column = before.at(-1)!.length;
  const file = pathOf(script.url);
  const entry = sourceMapOf(script)?.findEntry(line, column);
  if (!entry || !('originalLine' in entry)) return { file, line: line + 1 };
  return { file: resolve(dirname(file), pathOf(entry.originalSource || file)), line: entry.originalLine + 1 };
}

const packageRoot = resolve(dirname(fileURLToPath(import.meta.url)), '../..').replace(/[\\/]dist$/, '');
const isOurs = (url: string): boolean => /^(dist[\\/])?(transforms|src)[\\/]/.test(relative(packageRoot, pathOf(url)));

const libraries = new WeakMap<object, boolean>();

/** Whether a function is part of this package's machinery, rather than the user's code or a law. */
export function isLibrary(source: Source): boolean {
  return memo(libraries, source.node, () => isOurs(definitionOf(source.fn)?.script.url ?? ''));
}

/** The innermost of a stack of sites (outermost first) that is in the user's code. */
export const usersSite = (stack: readonly Site[]): Site | undefined =>
  stack.findLast(({ source }) => source && !isLibrary(source));

/** `file:line` of the user's site, or else of the innermost. */
export function describeSites(stack: readonly Site[]): string {
  const site = usersSite(stack) ?? stack.findLast(({ source }) => source);
  const found = site && locate(site);
  if (!found) return 'an unknown place';
  const near = isAbsolute(found.file) ? relative(process.cwd(), found.file) : found.file;
  return `${near.startsWith('..') ? found.file : near || '<anonymous>'}:${found.line}`;
}
