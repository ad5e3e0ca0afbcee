// The options of a parameterisation, and their checks.
import { InputError, unknownName } from '../../../transforms/errors.js';
import { preconditioners } from '../../solvers/preconditioner.js';
import type { CurveInput } from '../../geometry/planar/curves.js';
import { type Method, methods } from './equations.js';
import { solvers, type Strategy } from './relax.js';

/** How a boundary is fitted and filled. */
export interface ParameterizeOptions extends Strategy {
  /** `h2` by default. */
  method?: Method;
  /** The distance within which ends meet and sides are fitted; 10⁻⁴ of the size by default. */
  tolerance?: number;
  /** Opposite sides that come closer than this share their parameter there. */
  match?: number;
  /** Four positions on the boundary. By default the ends of four curves, or else the sharpest convex corners. */
  corners?: number[][];
  /** Of fitted sides, 3 by default. Splines keep theirs if it is higher, and get 2 at least. */
  degree?: number;
  /** Spans are split until none is longer than the range over this number. */
  elements?: number;
  /** The coarser nets that give the start. By default there are some beyond 40 control points a side. */
  levels?: number;
  /** How often knots may be added at folds; 4 by default. */
  refinements?: number;
  /** In each direction, for the measures of quality; 501 by default. */
  samples?: number;
}

const choices = { method: methods, solver: solvers, preconditioner: preconditioners };
const counts = { degree: [2, 8], elements: [1, 512], levels: [0, 10], refinements: [0, 12], samples: [2, 10_001] };
const names = [...Object.keys(choices), ...Object.keys(counts), 'tolerance', 'match', 'corners'];

export function checkOptions(boundary: CurveInput[], options: ParameterizeOptions): void {
  if (!Array.isArray(boundary) || !boundary.length) throw new InputError('The boundary must be a list of curves.');
  const surface = boundary.findIndex((curve) => 'degrees' in curve && curve.degrees.length !== 1);
  if (surface >= 0) throw new InputError(`The boundary must consist of curves, but patch ${surface} is none.`);
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) throw unknownName('option', name, names);
    if (value === undefined) continue;
    const known: readonly string[] | undefined = choices[name as keyof typeof choices];
    if (known && !known.includes(value)) throw unknownName(name, value, known);
    const range: number[] | undefined = counts[name as keyof typeof counts];
    if (range && !(Number.isInteger(value) && value >= range[0] && value <= range[1]))
      throw new InputError(`"${name}" must be a whole number from ${range.join(' to ')}, not ${value}.`);
    if ((name === 'tolerance' || name === 'match') && !(value > 0 && value < Infinity))
      throw new InputError(`"${name}" must be a positive distance, not ${value}.`);
  }
  const { corners, preconditioner, solver } = options;
  if (corners && (corners.length !== 4 || !corners.every((x) => x.length === 2 && x.every(Number.isFinite))))
    throw new InputError('"corners" must be four points with two coordinates each.');
  if (preconditioner && solver !== 'anderson') throw new InputError('Only the solver "anderson" has a preconditioner.');
}
