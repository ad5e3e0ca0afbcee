import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { SingularMatrixError } from '../../linalg/solver.js';
import { Triplets } from '../../linalg/triplets.js';
import { aList, arrayOf, oneOrEach } from '../schemas.js';
import { basisAt, tensorProduct } from './basis.js';
import { checkParameters } from './evaluate.js';
import { combinations, perAxis, product, range } from '../grid.js';
import { type Basis, basisSize, checkDegree, checkedBasis, greville, isClamped, openBasis } from './knots.js';
import { leastSquares } from '../../linalg/least-squares.js';
import { basesOf, type Patch, patch } from './patch.js';
import { distance } from '../points.js';

const OWNER = 'The fit';

const somePoints = is.list(aList('a point, which is a list of coordinates'));

function checkPoints(points: number[][]): void {
  if (points.length < 2) throw new InputError(`A fit needs at least 2 points, not ${points.length}.`);
  const bad = points.findIndex((x) => x.length !== points[0].length || !x.every(Number.isFinite));
  if (bad >= 0)
    throw new InputError(`Point ${bad} must have ${points[0].length} finite coordinates: (${points[bad]}).`);
}

/** `pinned` gives some control points outright. */
function solve(
  bases: Basis[],
  parameters: number[][],
  points: number[][],
  pinned = new Map<number, number[]>(),
): Patch {
  const sizes = bases.map(basisSize);
  if (points.length + pinned.size < product(sizes))
    throw new InputError(`${points.length + pinned.size} points cannot determine ${product(sizes)} control points.`);
  const shape = { degrees: bases.map(({ degree }) => degree), knots: bases.map(({ knots }) => knots), points };
  const free = range(product(sizes)).filter((a) => !pinned.has(a));
  const columns = new Map(free.map((a, column) => [a, column]));
  const entries = new Triplets();
  const targets = points.map((x) => [...x]);
  parameters.forEach((u, row) => {
    checkParameters(shape, u, OWNER);
    const factors = bases.map((basis, axis) => basisAt(basis, u[axis])).map((f) => ({ ...f, values: f.values[0] }));
    const { indices, values } = tensorProduct(factors, sizes);
    indices.forEach((a, k) => {
      const known = pinned.get(a);
      if (known) for (const [c, x] of known.entries()) targets[row][c] -= values[k] * x;
      else entries.add(row, columns.get(a)!, values[k]);
    });
  });
  try {
    const fit = free.length ? leastSquares(entries.matrix(points.length, free.length)) : undefined;
    const solved = fit ? points[0].map((_, c) => fit(Float64Array.from(targets, (x) => x[c]))) : [];
    const net = range(product(sizes)).map((a) => pinned.get(a) ?? solved.map((values) => values[columns.get(a)!]));
    return patch({ ...shape, points: net }, OWNER);
  } catch (error) {
    if (!(error instanceof SingularMatrixError)) throw error;
    throw new InputError(
      `Too few points lie near control point ${free[error.index]} to determine it. Use fewer knots.`,
    );
  }
}

/** The B-spline with the given clamped knots, and `pinned` control points, closest to each point at its parameters. */
export function fitPatch(
  space: Pick<Patch, 'degrees' | 'knots'>,
  parameters: number[][],
  points: number[][],
  pinned?: Map<number, number[]>,
): Patch {
  checkPoints(points);
  if (parameters.length !== points.length)
    throw new InputError(`There are ${parameters.length} sets of parameters for ${points.length} points.`);
  const bases = basesOf(space).map(({ degree, knots }) => checkedBasis(degree, knots, 0, OWNER));
  if (!bases.every(isClamped)) throw new InputError(`${OWNER}: the end knots must be repeated degree + 1 times.`);
  return solve(bases, parameters, points, pinned);
}

/** Chord lengths summed over the lines of points, scaled to [0, 1]. */
function chordParameters(lines: number[][][]): number[] {
  const lengths = [0];
  for (let i = 1; i < lines[0].length; i++)
    lengths.push(lengths[i - 1] + lines.reduce((sum, line) => sum + distance(line[i], line[i - 1]), 0));
  return lengths.map((length) => length / (lengths.at(-1)! || 1));
}

/** Knots that average the parameters (de Boor 1978, XIII), after thinning these evenly to `size`. */
function basisFor(parameters: number[], count: number, degree: number, size = count): Basis {
  checkDegree(degree, 1, OWNER);
  if (parameters.length !== count)
    throw new InputError(`There are ${parameters.length} parameters for ${count} points.`);
  if (!Number.isInteger(size) || size <= degree || size > count)
    throw new InputError(
      `Degree ${degree} needs at least ${degree + 1} control points, and ${count} points determine at most ${count}: ${size} is impossible.`,
    );
  const stuck = parameters.findIndex((u, i) => i > 0 && !(u > parameters[i - 1]));
  if (stuck >= 0)
    throw new InputError(`Points ${stuck - 1} and ${stuck} coincide, or their parameters do not increase.`);
  const sites = range(size).map((i) => {
    const position = (i * (count - 1)) / (size - 1);
    const k = Math.min(Math.floor(position), count - 2);
    return parameters[k] + (position - k) * (parameters[k + 1] - parameters[k]);
  });
  const joints = greville({ degree, knots: sites }).map((at) => ({ at, continuity: degree - 1 }));
  return openBasis(degree, [parameters[0], parameters[count - 1]], joints);
}

const curveFit = is.record('option', {
  /** Default 3, or less if there are too few points. */
  degree: is.optional(is.number),
  /** The number of control points. By default there is one for each point, and the curve interpolates. */
  size: is.optional(is.number),
  /** Default: chord length, from 0 to 1. */
  parameters: is.optional(arrayOf(is.number)),
});
export type CurveFit = is.Infer<typeof curveFit>;

/** Interpolates points in order, or approximates them by least squares. The ends are always met. */
export function fitCurve(points: number[][], options: CurveFit = {}): Patch {
  is.check(somePoints, points, 'The points of fitCurve');
  is.check(curveFit, options, 'The options of fitCurve');
  checkPoints(points);
  const { size = points.length, degree = Math.min(3, size - 1), parameters = chordParameters([points]) } = options;
  const basis = basisFor(parameters, points.length, degree, size);
  const ends = new Map([0, size - 1].map((a) => [a, points.at(a ? -1 : 0)!]));
  return solve([basis], combinations([parameters.slice(1, -1)]), points.slice(1, -1), ends);
}

const twoLists = is.kind<[number[], number[]]>(
  'two lists of finite numbers, for ξ and for η',
  (value) => Array.isArray(value) && value.length === 2 && value.every(is.vector().accepts),
);

/** As for a curve, in each direction. */
const surfaceFit = is.record('option', {
  degree: is.optional(oneOrEach(is.number)),
  size: is.optional(oneOrEach(is.number)),
  parameters: is.optional(twoLists),
});
export type SurfaceFit = is.Infer<typeof surfaceFit>;

/** Interpolates a grid of points, or approximates it by least squares. Each row runs along ξ. */
export function fitSurface(rows: number[][][], options: SurfaceFit = {}): Patch {
  is.check(is.list(somePoints), rows, 'The rows of points of fitSurface');
  is.check(surfaceFit, options, 'The options of fitSurface');
  checkPoints(rows.flat());
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  if (ragged >= 0)
    throw new InputError(`Row ${ragged} has ${rows[ragged].length} points, and row 0 ${rows[0].length}.`);
  const counts = [rows[0].length, rows.length];
  const sizes = perAxis(options.size ?? counts, 2, 'size', OWNER);
  const degrees = perAxis(options.degree ?? sizes.map((n) => Math.min(3, n - 1)), 2, 'degree', OWNER);
  const columns = rows[0].map((_, i) => rows.map((row) => row[i]));
  const parameters = options.parameters ?? [chordParameters(rows), chordParameters(columns)];
  const bases = parameters.map((u, axis) => basisFor(u, counts[axis], degrees[axis], sizes[axis]));
  return solve(bases, combinations(parameters), rows.flat());
}
