// The errors of JavaScript itself, such as a TypeError, say nothing of where a user's file went wrong.
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The package's own code is in dist/, or in the sources beside it, to which a stack may be mapped. */
const roots = import.meta.url.endsWith('.js') ? ['../../', '../../../'] : ['../../'];
const ownFolders = roots.flatMap((root) =>
  ['src/', 'laws/', 'transforms/'].map((folder) => fileURLToPath(new URL(root + folder, import.meta.url))),
);

const isUsers = (path: string): boolean =>
  isAbsolute(path) && !/[\\/]node_modules[\\/]/.test(path) && !ownFolders.some((folder) => path.startsWith(folder));

/** The innermost place of a stack that is in the user's own code, as `file:line`. */
function userPlace(stack: string): string | undefined {
  for (const [, location, line] of stack.matchAll(/^\s+at (?:async )?(?:.*? \()?(.+):(\d+):\d+\)?$/gm)) {
    const path = location.startsWith('file:') ? fileURLToPath(location) : location;
    if (isUsers(path)) return `${relative('.', path)}:${line}`;
  }
  return undefined;
}

/** A sentence for one who has called a library law as a function, and otherwise nothing. */
export async function hintForCalledLaw(message: string): Promise<string> {
  const name = /(\w+)\)? is not a function/.exec(message)?.[1];
  if (!name || !(name in (await import('../../laws/library.js')))) return '';
  return `. It is a law: for other parameters, write withParameters(${name}, { … })`;
}

/** An error of the language with the user's file and line. Any other error is returned as it is. */
export async function withUserPlace(error: unknown): Promise<unknown> {
  if (![TypeError, ReferenceError, RangeError, SyntaxError].some((Kind) => error instanceof Kind)) return error;
  const { name, message, stack = '' } = error as Error;
  const place = userPlace(stack);
  const hint = await hintForCalledLaw(message);
  const text = `${name}: ${message}${hint}. Set PISTOU_DEBUG=1 for the whole stack.`;
  return Object.assign(new Error(place ? `${place}: ${text}` : text, { cause: error }), { stack });
}
