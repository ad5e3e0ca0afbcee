import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { unflatten } from '../../geometry/grid.js';
import { type Multipatch, multipatch, type SplineGeometry } from '../../geometry/spline/multipatch.js';
import { basesOf, withDimension } from '../../geometry/spline/patch.js';
import { bounds, distanceToBounds } from '../../geometry/points.js';
import { projector } from '../../geometry/spline/project.js';
import { patchLabel } from '../../geometry/spline/sides.js';
import { topology } from '../../geometry/spline/topology.js';
import type { Domain } from '../space.js';
import { cellAt, cellOptions, type Cells, makeCells } from './cells.js';
import { aSplineSelection, groupFinder } from './groups.js';
import { interfaceTwins } from './numbering.js';
import { plotSplines } from './plot.js';
import { quadratureBlocks } from './regions.js';
import { spaceOf } from './tensor-space.js';
import type { SplineDomain } from './types.js';
import { matchWeights } from './weighting.js';

export const splineDomainOptions = is.record('option', {
  ...cellOptions.shape,
  /** Default true: patches share the control points of their interfaces, and spaces are continuous there. */
  glue: is.optional(is.boolean),
  groups: is.optional(is.dictionary(aSplineSelection)),
  /** Coordinates per point, to lift a plane shape into space or to flatten one that lies in z = 0. */
  dimension: is.optional(is.number),
  /** The distance below which points coincide. Default: 10⁻⁷ of the geometry's size. */
  tolerance: is.optional(is.number),
});
export type SplineDomainOptions = is.Infer<typeof splineDomainOptions>;

/** The patches' own bases and control points. Those of a glued interface are shared if the two nets match. */
function geometryField(domain: SplineDomain): SplineDomain['geometry'] {
  const { patches, weighting } = domain;
  const bases = patches.map(basesOf);
  const shared = domain.topology.interfaces.filter(
    (link) => domain.glued && !weighting.jumps.includes(link) && interfaceTwins(bases, link),
  );
  const rational = patches.some(({ weights }) => weights);
  const space = spaceOf(domain, bases, shared, { rational, project: false });
  const components = domain.dimension + Number(rational);
  const coefficients = new Float64Array(space.size * components);
  patches.forEach(({ points, weights }, k) =>
    points.forEach((x, a) => {
      const w = (weights?.[a] ?? 1) * weighting.scales[k];
      coefficients.set(rational ? [...x.map((value) => w * value), w] : x, space.patches[k].nodes[a] * components);
    }),
  );
  return { space, coefficients };
}

function reshaped(source: Multipatch, { geometry, dimension }: SplineDomain, coefficients: Float64Array): Multipatch {
  if (coefficients.length !== geometry.coefficients.length)
    throw new InputError(`The geometry has ${geometry.coefficients.length} coefficients, not ${coefficients.length}.`);
  const components = coefficients.length / geometry.space.size;
  const patches = source.patches.map((shape, k) => {
    const rows = [...geometry.space.patches[k].nodes].map((a) => [
      ...coefficients.subarray(a * components, (a + 1) * components),
    ]);
    const weights = rows.map((row) => row[dimension] ?? 1);
    return { ...shape, weights, points: rows.map((row, a) => row.slice(0, dimension).map((x) => x / weights[a])) };
  });
  return multipatch({ ...source, patches });
}

function locator({ patches }: Multipatch, cells: Cells, tolerance: number): Domain['locate'] {
  const hulls = patches.map(({ points }) => bounds(points));
  const projectors: ReturnType<typeof projector>[] = [];
  return (x) => {
    if (x.length !== hulls[0].low.length)
      throw new InputError(`A point needs ${hulls[0].low.length} coordinates here, not ${x.length}.`);
    for (let k = 0; k < patches.length; k++) {
      if (distanceToBounds(hulls[k], x) > tolerance) continue;
      projectors[k] ??= projector(patches[k]);
      const { parameters, distance } = projectors[k](x);
      if (distance <= tolerance) return cellAt(cells.grids[k], parameters);
    }
    return undefined;
  };
}

/** Patches cut into cells, on which any number of spline spaces can live. */
export function splineDomain(geometry: SplineGeometry, options: SplineDomainOptions = {}): SplineDomain {
  is.check(splineDomainOptions, options, 'The options of splineDomain');
  const { glue: glued = true, dimension, tolerance } = options;
  const source = multipatch(geometry, tolerance);
  if (dimension !== undefined)
    source.patches = source.patches.map((own, k) => withDimension(own, dimension, `Patch ${k}`));
  const { patches } = source;
  const joins = topology(source, tolerance);
  const cells = makeCells(patches, glued ? joins.interfaces : [], options);
  const parts = groupFinder(source, joins, cells, glued, options.groups ?? {});
  // The geometry's space refers back to the domain, and so is added last.
  const domain: SplineDomain = {
    dimension: patches[0].points[0].length,
    cellDimension: patches[0].degrees.length,
    patches,
    topology: joins,
    cells,
    glued,
    weighting: matchWeights(patches, joins.interfaces),
    parts,
    shape: (coefficients) => reshaped(source, domain, coefficients ?? domain.geometry.coefficients),
    region: (group, rule) => ({ name: group ?? 'domain', blocks: quadratureBlocks(cells, parts(group), rule) }),
    plot: () => plotSplines(domain),
    locate: locator(source, cells, joins.tolerance),
    describe(cell) {
      const k = cells.patchOf[cell];
      const index = unflatten(cell - cells.grids[k].first, cells.grids[k].counts);
      return `${patchLabel(patches, k)}, span ${index.length > 1 ? `(${index.join(', ')})` : index[0]}`;
    },
  } satisfies Omit<SplineDomain, 'geometry'> as SplineDomain;
  domain.geometry = geometryField(domain);
  return domain;
}
