import { InputError, SolveError } from '../../../transforms/errors.js';
import { checkDerivatives, type CheckOptions } from '../../../transforms/verify/check.js';

/** A state that a law is tried at. All its entries are shown with a fault. */
export interface Trial {
  label: string;
}

export interface Verdict {
  name: string;
  ok: boolean;
  /** What was found. For a fault, its cause. */
  message: string;
  /** The state that shows the fault. */
  state?: Trial;
}

export interface Audit {
  ok: boolean;
  checks: Verdict[];
  warnings: string[];
}

export const short = (x: number): string => String(Number(x.toPrecision(4)));

/** Tries each state until one shows a fault. A law that throws there has one too, unless it cannot be compiled. */
export function verdict<T extends Trial>(
  name: string,
  trials: T[],
  faultAt: (trial: T) => string | undefined,
  passed: () => string,
): Verdict {
  for (const state of trials) {
    let message: string | undefined;
    try {
      message = faultAt(state);
    } catch (error) {
      if (error instanceof InputError) throw error;
      message = error instanceof SolveError ? error.message : `The law throws ${String(error)}`;
    }
    if (message) return { name, ok: false, message, state };
  }
  return { name, ok: true, message: passed() };
}

/** The three witnesses for each of `calls` at each state. */
export function derivativeVerdict<T extends Trial>(
  trials: T[],
  calls: (trial: T) => [f: (...args: never[]) => unknown, args: unknown[], options: CheckOptions][],
): Verdict {
  let worst = 0;
  const kinked = new Set<string>();
  const faultAt = (trial: T): string | undefined => {
    for (const [f, args, options] of calls(trial)) {
      const { ok, maxError, kinks, failures } = checkDerivatives(f, args as never[], options);
      if (!ok) return failures[0].message;
      if (kinks.length) kinked.add(trial.label);
      worst = Math.max(worst, maxError);
    }
    return undefined;
  };
  const kinks = (): string => (kinked.size ? ` There is a kink at: ${[...kinked].join('; ')}.` : '');
  return verdict(
    'derivatives',
    trials,
    faultAt,
    () =>
      `Generated code, dual numbers and finite differences agree to ${worst.toPrecision(1)} at ${trials.length} states.${kinks()}`,
  );
}
