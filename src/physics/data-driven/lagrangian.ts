// The Lagrangian of Gebhardt et al., eq. 15, weighted by volume: cost + λ·(e − e(q)) + s·BNμ, besides the loads and
// constraints. Its gradient is the residual, and its Hessian the KKT matrix.
import { dot, matvec, subtract } from '../../../transforms/math/tensor.js';
import type { VectorAt } from '../../assembly/terms.js';
import type { Metric } from './data.js';
import { fieldsOf, type Local, staticsOf, type Vectors, type Work } from './statics.js';
import type { Structure } from './structure.js';

export type Pair = {
  strain: number[];
  stress: number[];
};

export interface Lagrangian {
  fields: Vectors;
  /** A field with one strain's worth of numbers in each element. */
  local: Vectors[string];
  external: Work[];
  /** These three are at a material point, for the pair that its state is drawn to. */
  pair(fields: Local, data: Pair): Pair;
  cost(fields: Local, data: Pair): number;
  density(fields: Local, m: VectorAt, data: Pair): number;
}

export const hasOnePointEach = ({ elements, area }: Structure): boolean => elements.length === area.length;

/**
 * The Lagrangian is stationary in e, s and λ at e = e(q) and s = s̃ − C B N μ. `condensed` puts these in, which leaves
 * a smaller system and allows many points in an element. As unknowns, they lead Newton's method better from afar.
 */
export function lagrangianOf(structure: Structure, metric: Metric, condensed: boolean): Lagrangian {
  const { strain, virtualStrain, external } = staticsOf(structure);
  const shared = fieldsOf(structure);
  const local = { space: shared.area.space, components: structure.strains };
  const pair: Lagrangian['pair'] = condensed
    ? (fields, data) => ({
        strain: strain(fields),
        stress: subtract(data.stress, matvec(metric.C, virtualStrain(fields, fields.m))),
      })
    : ({ e, s }) => ({ strain: e.value, stress: s.value });
  function cost(fields: Local, data: Pair): number {
    const own = pair(fields, data);
    return fields.area.value[0] * metric.cost(subtract(own.strain, data.strain), subtract(own.stress, data.stress));
  }
  function density(fields: Local, m: VectorAt, data: Pair): number {
    const { strain: e, stress: s } = pair(fields, data);
    const compatibility = condensed ? 0 : dot(fields.lambda.value, subtract(e, strain(fields)));
    return cost(fields, data) + fields.area.value[0] * (compatibility + dot(s, virtualStrain(fields, m)));
  }
  const fields = {
    ...shared,
    m: shared.u,
    ...(condensed ? {} : { e: local, s: local, lambda: { ...local, multiplier: true } }),
  };
  return { fields, local, external, pair, cost, density };
}
