// From the boundary of a plane domain to a spline patch that is proved not to fold.
import { SolveError } from '../../../transforms/errors.js';
import type { View } from '../../assembly/view.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { bracket, breaksOf } from '../../geometry/spline/knots.js';
import { basesOf, netSize, type Patch } from '../../geometry/spline/patch.js';
import { formatPoint } from '../../geometry/points.js';
import { insertKnots } from '../../geometry/spline/refine.js';
import { type Context, contextFor, runIn } from '../../solvers/context.js';
import { certify } from './certificate.js';
import { fromCoarse } from './coarse-start.js';
import type { CurveInput } from '../../geometry/planar/curves.js';
import type { Form, Method } from './equations.js';
import { gridOf, kinksOf } from './grid.js';
import { checkOptions, type ParameterizeOptions } from './options.js';
import { pictureOf, type Quality, qualityOf } from './quality.js';
import { relax, type Stage, untangled } from './relax.js';
import { startOf } from './start.js';

/** A patch that does not fold, and its quality. */
export interface Parameterization extends Quality {
  patch: Patch;
  /** The one asked for, unless it folded at a kink. */
  method: Form;
  area: number;
  /** The largest distance found between the patch's sides and the given curves. */
  boundaryError: number;
  /** How often knots were added to remove folds. */
  refinements: number;
  /** The solves on the way. */
  stages: Stage[];
  /** The cells, coloured by the scaled Jacobian. */
  view(): View;
}

/** No bijective map was found. `attempt` shows where the last one folds. */
export class FoldedError extends SolveError {
  override name = 'FoldedError';

  constructor(
    message: string,
    readonly attempt: Parameterization,
  ) {
    super(message);
  }
}

type Attempt = { patch: Patch; defects: number[][]; refinements: number; form: Form };

/** Halves the spans that hold a defect, and their neighbours. */
function refinedAt(shape: Patch, defects: number[][]): Patch {
  return basesOf(shape).reduce((finer, basis, axis) => {
    const breaks = breaksOf(basis);
    const spans = new Set(defects.flatMap((u) => [-1, 0, 1].map((k) => k + bracket(breaks, u[axis], 'right'))));
    const middles = [...spans].map((k) => (breaks[k] + breaks[k + 1]) / 2).filter(Number.isFinite);
    return insertKnots(finer, middles, axis);
  }, shape);
}

function parameterizeIn(context: Context, boundary: CurveInput[], options: ParameterizeOptions): Parameterization {
  const { method = 'h2', samples = 501, refinements: most = 4 } = options;
  const { start, boundaryError } = startOf(boundary, options, context.warn);
  const area = certify(start).measure;
  const stages: Stage[] = [];
  const relaxed = (shape: Patch, form: Method): Patch =>
    relax(context, gridOf(shape, form), shape, options, `${form}, ${shape.points.length} points`, stages);

  /** Solves, and refines at folds until there are none or no refinement is left. */
  function attempt(from: Patch, form: Form, earlier = 0): Attempt {
    let shape = from;
    for (let refinements = earlier; ; refinements++) {
      const patch = form === 'untangling' ? untangled(context, shape, area, stages) : relaxed(shape, form);
      const { defects } = certify(patch);
      if (!defects.length || refinements === most) return { patch, defects, refinements, form };
      // The first-order forms cannot start from a fold.
      shape = refinedAt(form === 'h1' || form === 'winslow' ? shape : patch, defects);
    }
  }

  const first = method === 'unscaled' ? method : 'h2';
  const { levels = Math.max(0, Math.ceil(Math.log2(Math.max(...netSize(start)) / 40))) } = options;
  const coarse = fromCoarse(start, levels, (shape) => relaxed(shape, first));
  let last = attempt(coarse, first);
  if (!last.defects.length && method !== first) last = attempt(last.patch, method, last.refinements);
  // At a reflex kink the harmonic map itself degenerates, which no refinement cures.
  if (last.defects.length && method !== 'unscaled' && kinksOf(start).includes(true)) {
    const mended = attempt(relaxed(coarse, first), 'untangling');
    if (!mended.defects.length) {
      context.warn(`The ${last.form} map folds at a kink, so an untangled one is taken instead.`);
      last = mended;
    }
  }
  const { patch, defects, refinements, form } = last;
  const result = {
    patch,
    area,
    boundaryError,
    refinements,
    stages,
    ...qualityOf(patch, area, samples),
    method: form,
    view: () => pictureOf(patch),
  };
  if (!defects.length) return result;
  throw new FoldedError(
    `The ${form} map folds near ${formatPoint(pointAt(patch, defects[0]))}, in ${defects.length} of its cells, after ${most} refinements. Allow more, match the sides, or choose other corners.`,
    result,
  );
}

/**
 * A bijective spline patch inside a boundary: one loop of curves, or two for a ring, in any order and direction. Each is
 * a spline, a list of points, or a function on [0, 1]. A map that folds is never returned.
 */
export function parameterize(boundary: CurveInput[], options: ParameterizeOptions = {}): Parameterization {
  checkOptions(boundary, options);
  const { onWarning, threads, signal } = options;
  return runIn(contextFor({ onWarning, threads, signal }), (context) => parameterizeIn(context, boundary, options));
}
