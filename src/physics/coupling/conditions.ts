// The boundary conditions of models on several patches.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import type { Point } from '../../assembly/terms.js';
import { type Side, sideKey, sideLabel } from '../../geometry/spline/sides.js';
import type { BoundaryDatum } from '../../spaces/smooth/boundary.js';
import type { SplineDomain } from '../../spaces/spline/types.js';

/** A constant, or a function of position and of the outward normal. */
export const aBoundaryDatum = is.either(is.number, is.callback<Exclude<BoundaryDatum, number>>());

export const boundaryDatumAt = (datum: BoundaryDatum, { x, normal }: Point): number =>
  typeof datum === 'number' ? datum : datum(x, normal);

/** By `sideKey`, the one condition that each side of the boundary must have. */
export function requireCovered<C extends { on: string }>(
  domain: SplineDomain,
  conditions: readonly C[],
  model: string,
): Map<number, C> {
  const { patches, topology } = domain;
  const outer = new Set(topology.boundary.map(sideKey));
  const covered = new Map<number, C>();
  for (const condition of conditions)
    for (const part of domain.parts(condition.on)) {
      const key = sideKey(part as Side);
      if (part.cells || !outer.has(key))
        throw new InputError(
          `${model} takes conditions on whole sides of the boundary, which "${condition.on}" is not.`,
        );
      if (covered.has(key))
        throw new InputError(
          `Both "${covered.get(key)!.on}" and "${condition.on}" put a condition on ${sideLabel(patches, part as Side)}.`,
        );
      covered.set(key, condition);
    }
  const bare = topology.boundary.find((side) => !covered.has(sideKey(side)));
  if (bare) throw new InputError(`${model} needs a condition on every side, but ${sideLabel(patches, bare)} has none.`);
  return covered;
}
