// What an optimisation has found so far, and the text from which it can resume.
import { InputError } from '../../../transforms/errors.js';

const FORMAT = 'pistou-optimisation';
const VERSION = 1;

/** One design that was tried. A failed one has the reason in place of numbers. */
export interface Attempt {
  objective?: number;
  /** The largest relative violation of a constraint. */
  violation?: number;
  failure?: string;
}

export interface Progress {
  /** The initial variables, and the objective and constraints there. They tell one design from another. */
  variables: number[];
  outputs: number[];
  best: number[];
  /** Where the search was, which need not be feasible. */
  latest: number[];
  history: Attempt[];
}

/** A file, which this layer may not open itself. */
export interface Store {
  name: string;
  read(): string | undefined;
  write(text: string): void;
}

export const save = (store: Store, progress: Progress): void =>
  store.write(`${JSON.stringify({ format: FORMAT, version: VERSION, ...progress })}\n`);

function parsed(text: string): (Progress & { format?: string; version?: number }) | undefined {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}

export function resume(store: Store, variables: Float64Array, outputs: Float64Array): Progress | undefined {
  const text = store.read();
  if (text === undefined) return undefined;
  const refuse = (why: string): InputError =>
    new InputError(
      `Cannot resume from ${store.name}: ${why}. It is left as it is; choose another file to start afresh.`,
    );
  const saved = parsed(text);
  if (saved?.format !== FORMAT) throw refuse('it is not a saved optimisation');
  if (saved.version !== VERSION) throw refuse(`it has version ${saved.version}, and this release reads ${VERSION}`);
  const lists = [saved.variables, saved.best, saved.latest, saved.outputs];
  const whole = lists.every((list) => Array.isArray(list) && list.every(Number.isFinite));
  if (!whole || !Array.isArray(saved.history) || !saved.history.length) throw refuse('it is damaged');
  const close = (a: number[], b: Float64Array): boolean =>
    a.length === b.length && a.every((x, k) => Math.abs(x - b[k]) <= 1e-6 * Math.abs(x) + 1e-12 * Math.abs(outputs[0]));
  const sized = [saved.best, saved.latest].every(({ length }) => length === variables.length);
  if (!sized || !close(saved.variables, variables) || !close(saved.outputs, outputs))
    throw refuse('it belongs to another design, with other initial variables or values');
  return saved;
}
