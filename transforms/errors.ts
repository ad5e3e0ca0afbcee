/** Something that the user handed over is wrong. Commands print the message and exit 2. */
export class InputError extends Error {
  override name = 'InputError';
}

/** Valid input, but the computation did not succeed. Commands print the message and exit 1. */
export class SolveError extends Error {
  override name = 'SolveError';
}

/** Ctrl-C or an aborted `signal` ended the work. In a solve, `last` is the last converged state. */
export class InterruptedError extends SolveError {
  override name = 'InterruptedError';
  last?: unknown;

  constructor(options?: ErrorOptions) {
    super('Interrupted. The steps that had converged are kept.', options);
  }
}

/** The problem does not fit in the memory that its solver has. */
export class TooLargeError extends SolveError {
  override name = 'TooLargeError';
}

/** Whether a shorter step or another start may succeed where this error was thrown. */
export const isRetriable = (error: unknown): error is SolveError =>
  error instanceof SolveError && !(error instanceof InterruptedError) && !(error instanceof TooLargeError);

/** The error for a name that is not among the known ones, which it lists. */
export function unknownName(kind: string, name: string, known: Iterable<string>): InputError {
  const names = [...known];
  const choices = names.length ? `Known: ${names.join(', ')}.` : 'There are none.';
  return new InputError(`Unknown ${kind} "${name}". ${choices}`);
}
