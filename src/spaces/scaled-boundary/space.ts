// C¹ splines on any plane region that curves bound, and on a surface over it (Reichle et al. 2023).
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { aPoint, arrayOf } from '../../geometry/schemas.js';
import { pointAt } from '../../geometry/spline/evaluate.js';
import { jointsOf } from '../../geometry/spline/knots.js';
import {
  aGeometry,
  defaultTolerance,
  multipatch,
  type PatchGroup,
  type SplineGeometry,
} from '../../geometry/spline/multipatch.js';
import { basesOf, type Patch, withDimension } from '../../geometry/spline/patch.js';
import { formatPoint } from '../../geometry/points.js';
import { type Side, sideNames } from '../../geometry/spline/sides.js';
import type { SparseMatrix } from '../../linalg/sparse.js';
import { parametersIn } from '../spline/cells.js';
import { constraintOptions } from '../constrained.js';
import { splineDomain, splineDomainOptions } from '../spline/domain.js';
import { splines } from '../spline/splines.js';
import type { SplineSpace } from '../spline/types.js';
import type { Block } from './centre.js';
import { reversed } from './curves.js';
import { projectedPatches } from './lift.js';
import { automaticBlocks, splitLongTurns, givenBlocks } from './partition.js';
import { smoothSubspace } from './smoothness.js';
import { edgesOf, trimmed, welded } from './trim.js';

const aCut = is.kind<number[][]>(
  'two points of two finite coordinates',
  (value) => Array.isArray(value) && value.length === 2 && value.every(aPoint(2).accepts),
);

const scaledBoundaryOptions = is.record('option', {
  /** 3 or more. */
  degree: is.number,
  /** In each direction of each patch; 1 by default. */
  elements: splineDomainOptions.shape.elements,
  /** Inside the patches, from 1, the default, to degree − 2. */
  continuity: is.optional(is.number),
  /** A closed curve removes its inside, and an open one what is on its right. Their edges are `trim0`, `trim1`, … */
  trim: is.optional(is.list(aGeometry)),
  /** Straight lines between the blocks, each as its two ends. Without these and `centres`, blocks are chosen. */
  cuts: is.optional(arrayOf(aCut)),
  /** At most one in each block. */
  centres: is.optional(arrayOf(aPoint(2))),
  /** A map from the plane into space, or a surface whose parameters the plane is. */
  surface: is.optional(is.either(is.callback<(x: number[]) => number[]>(), aGeometry)),
  groups: splineDomainOptions.shape.groups,
  ...constraintOptions.shape,
});
export type ScaledBoundaryOptions = is.Infer<typeof scaledBoundaryOptions>;

/** C¹ splines on the patches that join an outline to its centres. */
export interface ScaledBoundarySpace extends SplineSpace {
  extraction: SparseMatrix;
  smooth: true;
  /** The number of C¹ functions. */
  dimension: number;
  /** Where a point of the plane is on the domain, whose surface only approximates the given one. */
  place(x: readonly number[]): number[];
}

function check(options: ScaledBoundaryOptions): void {
  is.check(scaledBoundaryOptions, options, 'The options of scaledBoundary');
  const { degree, continuity = 1 } = options;
  if (!(Number.isInteger(degree) && Number.isInteger(continuity) && continuity >= 1 && degree >= continuity + 2))
    throw new InputError(
      `Scaled-boundary patches need whole numbers with 1 ≤ continuity ≤ degree − 2, not degree ${degree} and continuity ${continuity}.`,
    );
}

function blocksOf(outline: SplineGeometry, { trim = [], cuts, centres }: ScaledBoundaryOptions): Block[] {
  const edges = edgesOf(outline);
  const tolerance = defaultTolerance(edges.map(({ curve }) => curve));
  const trims = trim.map((curves, k) => edgesOf(curves, `trim${k}`));
  const boundary = welded(splitLongTurns(trimmed(edges, trims, tolerance)), tolerance);
  return cuts || centres
    ? givenBlocks(boundary, cuts ?? [], centres ?? [], tolerance)
    : automaticBlocks(boundary, tolerance);
}

function mapOf(surface: NonNullable<ScaledBoundaryOptions['surface']>): (x: number[]) => number[] {
  if (typeof surface === 'function') return surface;
  const { patches } = multipatch(surface);
  if (patches.length > 1 || patches[0].degrees.length !== 2)
    throw new InputError('"surface" must be one surface patch.');
  const shape = withDimension({ name: 'The surface', ...patches[0] }, 3);
  const kink = basesOf(shape)
    .flatMap(jointsOf)
    .find(({ continuity }) => continuity < 1);
  if (kink) throw new InputError(`The surface must be C¹ in its parameters, but has a C⁰ knot at ${kink.at}.`);
  return (x) => pointAt(shape, x);
}

/**
 * C¹ splines on the plane region within some curves or surfaces. Each piece of its boundary, scaled towards a centre,
 * is a patch. With a `surface` the space lies on that, ready for a shell.
 */
export function scaledBoundary(outline: SplineGeometry, options: ScaledBoundaryOptions): ScaledBoundarySpace {
  check(options);
  const { degree, elements, continuity = 1, surface, tolerance, dimension } = options;
  const blocks = blocksOf(outline, options);
  const edges = blocks.flatMap((block, k) => block.edges.map((edge) => ({ ...edge, block: k })));
  const high = edges.find(({ curve }) => curve.degrees[0] > degree);
  if (high)
    throw new InputError(`The degree must be at least that of ${high.name}, which is ${high.curve.degrees[0]}.`);
  // η runs outwards and ξ clockwise, so that the Jacobian is positive.
  const patches = edges.map((edge): Patch => {
    const { degrees, knots, points, weights } = reversed(edge).curve;
    return {
      degrees: [degrees[0], 1],
      knots: [knots[0], [0, 0, 1, 1]],
      points: [...points.map(() => blocks[edge.block].centre), ...points],
      weights: weights && [...weights, ...weights],
    };
  });
  // The sides of these patches mean nothing to the user, so `left` and its kin name parts of the outline instead.
  const sidesIn = (name: string): Side[] =>
    edges.flatMap((edge, patch) => (edge.groups.includes(name) ? [{ patch, side: 3 }] : []));
  const names = [...sideNames.slice(0, 4), ...edges.flatMap((edge) => edge.groups)];
  const groups = new Map<string, PatchGroup>(names.map((name) => [name, { sides: sidesIn(name) }]));

  const flat = splineDomain({ patches, groups }, { elements, groups: surface ? {} : options.groups });
  const blockOf = edges.map(({ block }) => block);
  const plane = smoothSubspace(splines(flat, { degree, continuity }), blockOf, { tolerance, dimension });
  const domain = surface
    ? splineDomain({ patches: projectedPatches(plane, mapOf(surface)), groups }, { groups: options.groups })
    : flat;
  const space = surface ? splines(domain, { degree, continuity }) : plane;
  if (space.size !== plane.size || domain.topology.collapsed.length !== patches.length)
    throw new InputError('The surface must not join or collapse edges of the region.');
  return {
    ...space,
    extraction: plane.extraction,
    smooth: true,
    dimension: plane.extraction.pattern.columns,
    place(x) {
      is.check(aPoint(2), x, 'A point of the plane');
      const found = flat.locate([...x]);
      if (!found) throw new InputError(`The point ${formatPoint([...x])} is outside the region.`);
      const { patch, parameters } = parametersIn(flat.cells, found.cell, found.xi);
      return pointAt(domain.patches[patch], parameters);
    },
  };
}
