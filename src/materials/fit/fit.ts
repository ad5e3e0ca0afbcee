// Calibration of a solid law: unweighted least squares on stress, over any number of tests.
import { limitsOf, type Values } from '../../../laws/parameters.js';
import { type Hyperelastic, isSmallStrain, type SolidLaw } from '../../../laws/solid.js';
import { InputError, isRetriable, SolveError, unknownName } from '../../../transforms/errors.js';
import { deformationOf } from '../drive/point.js';
import { labelsOf, packed, unpacked } from '../kernel.js';
import { stressPower, stressUnitOf } from '../units.js';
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
  const power = stressUnitOf(law) ? stressPower(law.units?.[nameOf(label)]) : undefined;
  return {
    power,
    lower,
    upper: Math.min(max, inside(below, -1)),
    logarithmic: lower > 0,
    typical: Math.abs(start) || 1,
  };
}

function freeLabels(law: SolidLaw, labels: string[], { hold = [], free = [] }: FitOptions): string[] {
  const among = (names: readonly string[], label: string): boolean =>
    names.includes(label) || names.includes(nameOf(label));
  for (const name of [...hold, ...free])
    if (!labels.some((label) => among([name], label))) throw unknownName('parameter', name, labels);
  return labels.filter((label) => !among(hold, label) && (among(free, label) || !among(law.held ?? [], label)));
}

/** Judges the moduli at rest by the energies of a small change of volume and a shear of the same size. */
function moduliWarnings(law: Hyperelastic, p: Values): string[] {
  const energy = (dilation: number, shear: number): number =>
    law.energy(deformationOf([dilation / 3, dilation / 3, dilation / 3, shear, 0, 0]), p);
  const bulk = energy(1e-3, 0) - energy(0, 0);
  const shear = energy(0, 1e-3) - energy(0, 0);
  if (shear <= 0)
    return [
      'The fitted law is unstable at rest: its shear modulus is not positive. Add other tests, or choose another law.',
    ];
  if (bulk >= 10 * shear) return [];
  return [
    'The fit took the law as incompressible, but its bulk modulus is under 10 times its shear modulus. Set a larger one, or use --compressible.',
  ];
}

/** Fewer for long tables, whose every descent is dear. */
function defaultRestarts(law: SolidLaw, tests: Test[]): number {
  const rows = tests.reduce((sum, { strain }) => sum + strain.length, 0);
  return Math.round((law.kind === 'hyperelastic' ? 24 : 6) * Math.min(1, Math.sqrt(300 / rows)));
}

const rms = (residuals: number[]): number => norm(residuals) / Math.sqrt(residuals.length);

/** Starts from the law's own parameters. */
export function fit(law: SolidLaw, tests: Test[], options: FitOptions = {}): Fit {
  const { compressible = false, substeps = 1, restarts = defaultRestarts(law, tests) } = options;
  const incompressible = law.kind === 'hyperelastic' && !isSmallStrain(law) && !compressible;
  const labels = labelsOf(law.parameters);
  const defaults = packed(law.parameters);
  const names = freeLabels(law, labels, options);
  const wrt = names.map((name) => labels.indexOf(name));
  const start = wrt.map((j) => defaults[j]);
  const all = [...wrt.keys()];
  const whole = (p: number[]): number[] => defaults.map((value, j) => p[wrt.indexOf(j)] ?? value);
  const model = modelFor(law, tests, wrt, incompressible);
  // A measured true stress is the nominal one times the stretch, since laboratories take the volume as constant.
  const measured = tests.map((test) =>
    test.trueStress && !isSmallStrain(law) && test.measure !== 'plastic'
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
        if (!isRetriable(error)) throw error;
        failure ??= error.message;
        return undefined;
      }
    },
  };
  const first = feasibleStart(problem, start, all);
  if (!first)
    throw new SolveError(
      `${law.name} cannot follow the data from its starting values. ${failure ?? 'Its stress is not finite.'} Try others with --set, or look for a fault with pistou check.`,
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
  const parameters = unpacked(law.parameters, whole(solution.p));
  if (incompressible) warnings.push(...moduliWarnings(law, parameters));
  if (law.kind === 'inelastic') {
    const change = rms(model(whole(solution.p), 2 * substeps).stress.map((value, i) => value - fitted[i]));
    if (change > Math.max(0.25 * rms(solution.residuals), 1e-4 * rms(data)))
      warnings.push(`Halving the steps changes the stress by ${change.toPrecision(2)} (rms). Use more --substeps.`);
  }
  return {
    parameters,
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
