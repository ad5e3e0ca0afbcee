import { existsSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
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

function sourceMapOf({ url, sourceMapUrl }: Script): SourceMap | undefined {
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
  const { script } = definition;
  const lines = script.text.split('\n');
  const parameters = lines.slice(0, definition.line).reduce((sum, line) => sum + line.length + 1, definition.column);
  const start = script.text.lastIndexOf(Function.prototype.toString.call(source.fn), parameters);
  const before = script.text.slice(0, start < 0 ? parameters : start + offset - source.prefix).split('\n');
  const [line, column] = [before.length - 1, before.at(-1)!.length];
  const file = pathOf(script.url);
  const entry = sourceMapOf(script)?.findEntry(line, column);
  if (!entry || !('originalLine' in entry)) return { file, line: line + 1 };
  return { file: resolve(dirname(file), pathOf(entry.originalSource || file)), line: entry.originalLine + 1 };
}

const packageRoot = resolve(dirname(fileURLToPath(import.meta.url)), '../..').replace(/[\\/]dist$/, '');
const isOurs = (file: string): boolean => /^(dist[\\/])?(transforms|src)[\\/]/.test(relative(packageRoot, file));

/** `file:line` of the innermost of a stack of sites (outermost first) that is in the user's code. */
export function describeSites(stack: readonly Site[]): string {
  let found: Location | undefined;
  for (const site of stack.toReversed()) {
    const location = site.source && locate(site);
    if (location && (!found || !isOurs(location.file))) found = location;
    if (found && !isOurs(found.file)) break;
  }
  if (!found) return 'an unknown place';
  const near = isAbsolute(found.file) ? relative(process.cwd(), found.file) : found.file;
  return `${near.startsWith('..') ? found.file : near || '<anonymous>'}:${found.line}`;
}
