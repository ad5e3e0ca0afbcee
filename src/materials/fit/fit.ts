// Calibration of a solid law: unweighted least squares on stress, over any number of tests.
import { limitsOf, type Values } from '../../../laws/parameters.js';
import { isSmallStrain, type SolidLaw } from '../../../laws/solid.js';
import { InputError, SolveError, unknownName } from '../../../transforms/errors.js';
import { labelsOf, packed, unpacked } from '../kernel.js';
import { effective, isBlocked, modelOf, norm, type Problem, type Variable } from './least-squares.js';
import { engineeringStrain, modelFor, type Test } from './model.js';
import { feasibleStart, search } from './search.js';
import { holdUndetermined, uncertainty } from './uncertainty.js';

export interface FitOptions {
  /** Parameters, or entries such as `times[0]`, that keep their values. */
  hold?: string[];
  /** Parameters to fit although the law lists them as `held`. */
  free?: string[];
  compressible?: boolean;
  /** Steps between two rows of a history. */
  substeps?: number;
  restarts?: number;
}

export interface Fit {
  parameters: Values;
  rms: number;
  converged: boolean;
  incompressible: boolean;
  /** These four name single numbers, such as `mu` or `times[0]`. Each is in one of them. */
  standardErrors: Record<string, number>;
  held: string[];
  undetermined: string[];
  atBound: string[];
  correlations: Record<string, Record<string, number>>;
  tests: { measured: number[]; fitted: number[]; rms: number }[];
  warnings: string[];
}

export const nameOf = (label: string): string => label.replace(/\[.*/, '');

function variableOf(law: SolidLaw, label: string, start: number): Variable {
  const { min, max, above, below } = limitsOf(law.bounds?.[nameOf(label)]);
  const inside = (limit: number, sign: number): number =>
    Number.isFinite(limit) ? limit + sign * (1e-6 * Math.abs(limit) || 1e-300) : limit;
  const lower = Math.max(min, inside(above, 1));
  return { lower, upper: Math.min(max, inside(below, -1)), logarithmic: lower > 0, typical: Math.abs(start) || 1 };
}

function freeLabels(law: SolidLaw, labels: string[], { hold = [], free = [] }: FitOptions): string[] {
  const among = (names: readonly string[], label: string): boolean =>
    names.includes(label) || names.includes(nameOf(label));
  for (const name of [...hold, ...free])
    if (!labels.some((label) => among([name], label))) throw unknownName('parameter', name, labels);
  return labels.filter((label) => !among(hold, label) && (among(free, label) || !among(law.held ?? [], label)));
}

const rms = (residuals: number[]): number => norm(residuals) / Math.sqrt(residuals.length);

/** Starts from the law's own parameters. */
export function fit(law: SolidLaw, tests: Test[], options: FitOptions = {}): Fit {
  const { compressible = false, substeps = 1, restarts = law.kind === 'hyperelastic' ? 24 : 6 } = options;
  const incompressible = law.kind === 'hyperelastic' && !isSmallStrain(law) && !compressible;
  const [labels, defaults] = [labelsOf(law.parameters), packed(law.parameters)];
  const names = freeLabels(law, labels, options);
  const wrt = names.map((name) => labels.indexOf(name));
  const [start, all] = [wrt.map((j) => defaults[j]), [...wrt.keys()]];
  const whole = (p: number[]): number[] => defaults.map((value, j) => p[wrt.indexOf(j)] ?? value);
  const model = modelFor(law, tests, wrt, incompressible);
  const measured = tests.map((test) =>
    test.trueStress && incompressible
      ? engineeringStrain(law, test).map((e, row) => test.stress[row] / (1 + e))
      : test.stress,
  );
  const data = measured.flat();
  if (!norm(data)) throw new InputError('Every measured stress is zero, so there is nothing to fit.');

  let failure: string | undefined;
  const problem: Problem = {
    data,
    variables: names.map((name, k) => variableOf(law, name, start[k])),
    evaluate(p) {
      if (law.validate?.(unpacked(law.parameters, whole(p)))) return undefined;
      try {
        const { stress, columns } = model(whole(p), substeps);
        return { residuals: stress.map((value, i) => value - data[i]), columns };
      } catch (error) {
        if (!(error instanceof SolveError)) throw error;
        failure ??= error.message;
        return undefined;
      }
    },
  };
  const first = feasibleStart(problem, start, all);
  if (!first)
    throw new SolveError(
      `${law.name} cannot follow the data from its starting values. ${failure ?? 'Its stress is not finite.'} Try others with --set.`,
    );
  const loaded = tests.flatMap((test) => engineeringStrain(law, test).filter((e, row) => e || test.stress[row])).length;
  const needed = effective(problem, first, all).map((k) => names[k]);
  if (loaded <= needed.length)
    throw new InputError(
      `Too few data points: ${loaded} under load, but fitting ${needed.join(', ')} needs at least ${needed.length + 1}. Add data, or use --hold.`,
    );

  const { solution, determined } = holdUndetermined(problem, search(problem, first, all, restarts), start, all);
  const inside = determined.filter((k) => !isBlocked(problem, solution, k));
  const { errors, correlations } = uncertainty(solution, inside);
  const named = <T>(values: T[]): Record<string, T> => Object.fromEntries(inside.map((k, i) => [names[k], values[i]]));
  const undetermined = all.filter((k) => !determined.includes(k));
  const fitted = modelOf(problem, solution);

  const warnings = [
    ...(solution.converged
      ? []
      : ['The fit was still improving slowly when it stopped: some parameters offset one another.']),
    ...undetermined
      .filter((k) => solution.p[k] !== start[k])
      .map((k) => `The data do not determine ${names[k]}, but rule out its starting value. Others would fit as well.`),
    ...inside
      .filter((k, i) => errors[i] > Math.abs(solution.p[k]))
      .map((k) => `${names[k]} is poorly determined: its standard error exceeds its value.`),
  ];
  if (law.kind === 'inelastic') {
    const change = rms(model(whole(solution.p), 2 * substeps).stress.map((value, i) => value - fitted[i]));
    if (change > Math.max(0.25 * rms(solution.residuals), 1e-4 * rms(data)))
      warnings.push(`Halving the steps changes the stress by ${change.toPrecision(2)} (rms). Use more --substeps.`);
  }
  return {
    parameters: unpacked(law.parameters, whole(solution.p)),
    rms: rms(solution.residuals),
    converged: solution.converged,
    incompressible,
    standardErrors: named(errors),
    held: labels.filter((label) => !names.includes(label)),
    undetermined: undetermined.map((k) => names[k]),
    atBound: determined.filter((k) => !inside.includes(k)).map((k) => names[k]),
    correlations: named(correlations.map(named)),
    tests: measured.map((stress) => {
      const own = fitted.splice(0, stress.length);
      return { measured: stress, fitted: own, rms: rms(own.map((value, row) => value - stress[row])) };
    }),
    warnings,
  };
}
