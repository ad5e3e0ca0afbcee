// The examples are the files `examples/<topic>/<name>`. Those whose names start with `_` are shared parts.
import { readdirSync } from 'node:fs';
import { InputError, unknownName } from '../../transforms/errors.js';
import type { Study } from '../study/study.js';
import { isModulePath, loadModule } from './load.js';

const root = new URL('../../examples/', import.meta.url);
const extension = import.meta.url.slice(-3);
/** `solid` is part of the command line itself. It is listed as if it had this path. */
const solidPlace = `solids/solid${extension}`;

export function exampleFiles(): Map<string, URL> {
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).map((path) => path.replaceAll('\\', '/'));
  const found = [...files, solidPlace].sort().flatMap((path): [string, URL][] => {
    if (path === solidPlace) return [['solid', new URL(`./solid/study${extension}`, import.meta.url)]];
    const name = new RegExp(`^[^/]+/([a-z][\\w-]*)\\${extension}$`).exec(path)?.[1];
    return name ? [[name, new URL(path, root)]] : [];
  });
  return new Map(found);
}

/** An example by its name, or the default export of a user's file. */
export async function loadStudy(name: string): Promise<Study> {
  const examples = exampleFiles();
  if (!isModulePath(name) && !examples.has(name)) throw unknownName('example', name, examples.keys());
  const study = (isModulePath(name) ? await loadModule(name) : await import(examples.get(name)!.href)).default as
    Partial<Study> | undefined;
  if (typeof study?.run !== 'function')
    throw new InputError(
      `${name} must export a study by default: export default study({ description, parameters, run }). To solve with a law, use: pistou run solid --set law=${name}`,
    );
  return { description: '', parameters: {}, ...study } as Study;
}
