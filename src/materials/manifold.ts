// A constitutive manifold g(strain, stress, parameters) = 0, fitted to data by least squares on g.
import { requireValues, type Values } from '../../laws/parameters.js';
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { pairsOf, rangeOf, type StrainStressData } from '../physics/data-driven/data.js';
import type { Manifold } from '../physics/data-driven/manifold.js';
import { warnerFor, type WarningOptions, warningOptions } from '../solvers/context.js';
import { evaluateAt, leastSquares, norm, type Problem } from './fit/least-squares.js';
import { holdUndetermined, uncertainty } from './fit/uncertainty.js';
import { compileKernel, labelsOf, packed, traced, unpacked } from './kernel.js';

export interface FittedManifold<P> {
  /** It carries the range of the data, so that a solve can warn beyond it. */
  manifold: Manifold;
  parameters: P;
  standardErrors: Record<string, number>;
  /** g at each row of the data, and the root mean square of all its numbers. */
  residuals: number[][];
  rms: number;
}

const someData = is.made<StrainStressData>('data, { strain, stress }', (value) => 'strain' in value);

/** One term of `g` must have no free factor, as `stress` has in `stress − E strain`, or g = 0 would fit best. */
export function fitManifold<P extends Values>(
  data: StrainStressData,
  g: (strain: number[], stress: number[], parameters: P) => number[],
  start: P,
  options: WarningOptions = {},
): FittedManifold<P> {
  is.check(someData, data, 'The first argument of fitManifold');
  is.check(is.callback(), g, 'The second argument of fitManifold');
  is.check(warningOptions, options, 'The options of fitManifold');
  requireValues(start, 'The starting parameters');
  const pairs = pairsOf(data);
  const n = pairs[0].length / 2;
  const first = packed(start);
  const labels = labelsOf(start);
  const relation = (x: number[]): number[] => g(x.slice(0, n), x.slice(n, 2 * n), unpacked(start, x, 2 * n) as P);
  if (relation([...pairs[0], ...first])?.length !== n)
    throw new InputError(`g must return an array of ${n}, one for each strain.`);
  if (n * pairs.length <= first.length)
    throw new InputError(`${pairs.length} rows of data are too few to fit ${labels.join(', ')}.`);

  const all = [...first.keys()];
  const fn = traced(relation, 2 * n + first.length);
  const at = (along: number[]): ((p: number[]) => number[][]) => {
    const kernel = compileKernel(fn, along);
    return (p) => pairs.map((pair) => kernel(Float64Array.from(pair.concat(p))));
  };
  const rowsAt = at(all.map((j) => 2 * n + j));
  const problem: Problem = {
    variables: first.map((x) => ({ lower: -Infinity, upper: Infinity, logarithmic: false, typical: Math.abs(x) || 1 })),
    data: pairs.flatMap(() => new Array<number>(n).fill(0)),
    evaluate(p) {
      const rows = rowsAt(p);
      const part = (k: number): number[] => rows.flatMap((row) => row.slice(k * n, (k + 1) * n));
      return { residuals: part(0), columns: all.map((j) => part(j + 1)) };
    },
  };
  const begun = evaluateAt(problem, first);
  if (!begun) throw new InputError('g is not finite at some of the data. Start from other parameters.');
  // A start says little of a parameter's size: that of a cubic term is huge where strains are small.
  begun.columns.forEach((column, j) => {
    const variable = problem.variables[j];
    if (norm(column)) variable.typical = Math.max(variable.typical, norm(begun.residuals) / norm(column));
  });
  const found = leastSquares(problem, begun, all, 500);
  const slopes = at([...pairs[0].keys()]);
  const steepness = (p: number[]): number => norm(slopes(p).flatMap((row) => row.slice(n)));
  if (steepness(found.p) < 1e-6 * steepness(first))
    throw new InputError('The fit made g vanish for every strain and stress. Leave one of its terms without a factor.');
  const { solution, determined } = holdUndetermined(problem, found, first, all);
  const warn = warnerFor(options);
  if (!found.converged) warn('The fit of the manifold was still improving when it stopped.');
  for (const j of all) if (!determined.includes(j)) warn(`The data do not determine ${labels[j]}.`);

  const parameters = unpacked(start, solution.p) as P;
  const { errors } = uncertainty(solution, determined);
  return {
    manifold: { implicit: (strain, stress) => g(strain, stress, parameters), range: rangeOf(pairs) },
    parameters,
    standardErrors: Object.fromEntries(determined.map((j, k) => [labels[j], errors[k]])),
    residuals: pairs.map((_, row) => solution.residuals.slice(row * n, (row + 1) * n)),
    rms: Math.sqrt(solution.cost / solution.residuals.length),
  };
}
