// Supports in the one form that a shell's terms read: the components that are held, and a vector of their values.
import { InputError } from '../../../transforms/errors.js';
import { cross } from '../../../transforms/math/tensor.js';
import type { Prescribed } from '../../assembly/terms.js';
import { range } from '../../geometry/grid.js';
import { bounds } from '../../geometry/points.js';
import { derivativesAt } from '../../geometry/spline/evaluate.js';
import { interval } from '../../geometry/spline/knots.js';
import { basesOf, type Patch } from '../../geometry/spline/patch.js';
import type { SplineDomain } from '../../spaces/spline/types.js';
import { axes, givenKeys } from '../conditions.js';
import { normalOf, unit } from './energy.js';
import { type ShellOptions, type ShellParameters, type ShellSupport, vectorAt } from './options.js';

/** A smooth shell meets its plane of symmetry at a right angle. This cosine allows 8° for an approximate surface. */
const LEAST_ALIGNMENT = 0.99;
const SAMPLES = 8;

/** Points along a side, with the unit vector that lies in the surface and across the side. */
function sampleSide(shape: Patch, side: number): { x: number[]; conormal: number[] }[] {
  const across = side >> 1;
  const intervals = basesOf(shape).map(interval);
  return range(SAMPLES).map((k) => {
    const parameters = intervals.map(([start, end], axis) => {
      if (axis === across) return side & 1 ? end : start;
      return start + ((k + 0.5) / SAMPLES) * (end - start);
    });
    const X = derivativesAt(shape, parameters, 1);
    const tangent = X[2 - across];
    return { x: X[0], conormal: unit(cross(tangent, normalOf(X))) };
  });
}

/** The axis that is normal to the plane of symmetry in which a group of edges lies. */
function symmetryAxis(domain: SplineDomain, on: string, owner: string): number {
  const samples = domain.parts(on).flatMap(({ patch, side }) => {
    if (side === undefined) throw new InputError(`${owner}: symmetry needs a group of edges, but "${on}" has cells.`);
    return sampleSide(domain.patches[patch], side);
  });
  const { low, high } = bounds(samples.map(({ x }) => x));
  const axis = range(3).find(
    (i) =>
      high[i] - low[i] <= 10 * domain.topology.tolerance &&
      samples.every(({ conormal }) => Math.abs(conormal[i]) >= LEAST_ALIGNMENT),
  );
  if (axis !== undefined) return axis;
  throw new InputError(
    `${owner}: the shell does not meet a plane normal to an axis at a right angle along "${on}". If it has a ridge there, give the component and the rotation, as in { y: 0, rotation: 0 }.`,
  );
}

/** The k-th support, with `components` and `displacement` in place of `x`, `y`, `z`, `symmetry` and `guided`. */
export function withComponents(support: ShellSupport, k: number, domain: SplineDomain): ShellSupport {
  const { on, at, rotation, symmetry, guided } = support;
  if (guided) return { on, components: [], rotation: rotation ?? 0 };
  if (symmetry) return { on, components: [symmetryAxis(domain, on!, `Support ${k}`)], rotation: 0 };
  const components = givenKeys(support, axes).map((axis) => axes.indexOf(axis));
  if (!components.length) return support;
  const values = axes.map((axis) => support[axis] ?? 0);
  // Supports without values share their compiled terms.
  if (values.every((value) => value === 0)) return { on, at, components, rotation };
  const displacement = (x: number[]): number[] =>
    values.map((value) => (typeof value === 'function' ? value(x) : value));
  return { on, at, components, displacement, rotation };
}

/** The values of the displacement on the edges that are held strongly. */
export function prescribedOf({ supports = [], method }: ShellOptions): Prescribed<ShellParameters>[] {
  return supports.flatMap(({ on, components = [0, 1, 2], displacement }) => {
    if (on === undefined || method === 'nitsche' || !components.length) return [];
    const value = (x: number[], { load }: { load: number }): number[] => {
      const all = vectorAt(displacement!, { x, load });
      return components.map((c) => all[c]);
    };
    return [{ field: 'u', on, components, ...(displacement && { value }) }];
  });
}
