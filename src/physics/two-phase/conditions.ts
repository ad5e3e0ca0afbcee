// The supports and loads of a two-phase flow, brought to one form together with their earlier spelling.
import { InputError } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import { type Facet, groupFacets, type Simplices } from '../../geometry/space-time/simplices.js';
import { datumAt, type TimedDatum } from '../conditions.js';
import { checkLoad, heldComponents, sumOfVectors, velocityOf } from '../flow/conditions.js';
import type { Form } from './equations.js';
import type { TwoPhaseBoundary, TwoPhaseOptions, TwoPhaseSupport } from './options.js';

/** A group on which the velocity is held. */
export interface HeldGroup {
  on: string;
  /** Zero by default. */
  velocity?: TimedDatum<readonly number[]>;
  /** All by default. */
  components?: number[];
  /** Whether only the normal component is held. */
  slip?: boolean;
}

function fromBoundary({ on, velocity, slip }: TwoPhaseBoundary): HeldGroup {
  if (slip && velocity) throw new InputError(`"${on}" cannot both slip and have a velocity.`);
  if (typeof velocity === 'function') return { on, velocity: (x, { time }) => velocity(x, time) };
  return { on, velocity, slip };
}

function fromSupport(support: TwoPhaseSupport, dimension: number): HeldGroup {
  const { on, symmetry } = support;
  const components = heldComponents(support, dimension);
  if (!components.length) return { on, slip: symmetry };
  if (symmetry) throw new InputError(`"${on}" is a plane of symmetry, and so takes no velocity.`);
  return { on, velocity: velocityOf(support, dimension), components };
}

export const heldGroups = ({ boundaries = [], supports = [], mesh }: TwoPhaseOptions): HeldGroup[] => [
  ...boundaries.map(fromBoundary),
  ...supports.map((support) => fromSupport(support, mesh.dimension)),
];

export interface Loads {
  onFacets: { on: string; facets: Facet[]; form: Form }[];
  bodyForce?: TimedDatum<readonly number[]>;
}

export function loadsOf({ loads = [] }: TwoPhaseOptions, shape: Simplices): Loads {
  const onFacets: Loads['onFacets'] = [];
  for (const [k, load] of loads.entries()) {
    checkLoad(load, k, shape.dimension);
    const { on, traction, pressure = 0 } = load;
    if (on === undefined) continue;
    const form: Form = (_, { u: v }, at) => {
      const ofPressure = datumAt(pressure, at.x, at) * dot(at.normal, v.value);
      return traction ? ofPressure - dot(datumAt(traction, at.x, at), v.value) : ofPressure;
    };
    onFacets.push({ on, facets: groupFacets(shape, on), form });
  }
  return { onFacets, bodyForce: sumOfVectors(loads.map(({ bodyForce }) => bodyForce)) };
}
