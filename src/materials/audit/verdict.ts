import { compiledDerivative } from '../../../transforms/compile.js';
import { InputError, SolveError } from '../../../transforms/errors.js';
import { type AnyFunction, type Derivative, meaningOf } from '../../../transforms/intrinsics.js';
import { type CheckOptions, checkWith } from '../../../transforms/verify/check.js';
import type { Generate } from '../../../transforms/verify/subject.js';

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

/** A compiler for the derivatives of `root`, which generates each once for all states. */
function compilerFor(root: AnyFunction): Generate {
  const known = new Map<string, ReturnType<Generate>>();
  const keyOf = ({ kind, f, wrt }: Derivative): string =>
    `${kind} ${wrt} ${f === root ? '' : keyOf(meaningOf(f) as Derivative)}`;
  return (derivative) => {
    const key = keyOf(derivative);
    if (!known.has(key)) known.set(key, compiledDerivative(derivative));
    // The checker marks the function that it is given, which can be done once only.
    return (...args) => known.get(key)!(...args);
  };
}

/** The three witnesses for each of the `calls` of `f` at each state. At a switch, second derivatives need not exist. */
export function derivativeVerdict<T extends Trial>(
  f: AnyFunction,
  trials: T[],
  calls: (trial: T) => [args: unknown[], options: CheckOptions][],
  isSwitch?: (trial: T) => boolean,
): Verdict {
  const generate = compilerFor(f);
  let worst = 0;
  const kinked = new Set<string>();
  const faultAt = (trial: T): string | undefined => {
    for (const [args, options] of calls(trial)) {
      const { ok, maxError, kinks, failures } = checkWith(generate, f, args, options);
      if (ok) worst = Math.max(worst, maxError);
      else if (!(failures.every(({ order }) => order === 2) && isSwitch?.(trial))) return failures[0].message;
      if (!ok || kinks.length) kinked.add(trial.label);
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
