// A flow's boundary conditions and pressure gauge, as prescribed values and terms.
import type { Law } from '../../../laws/law.js';
import { jacobian } from '../../../transforms/derivatives.js';
import { dot } from '../../../transforms/math/tensor.js';
import { pointAt } from '../../assembly/results.js';
import type { Field, Instant, Prescribed, Term } from '../../assembly/terms.js';
import { uniformSpace } from '../../spaces/uniform.js';
import { scaledScalar, scaledVector } from '../conditions.js';
import type { Conditions } from './conditions.js';
import { steadyConformation } from './conformation.js';
import type { FlowBoundary, FlowFields, FlowOptions, FlowParameters } from './options.js';

type At = Instant<FlowParameters>;

export function heldVelocity({
  on,
  velocity,
  components,
  symmetry,
  traction,
}: FlowBoundary): Prescribed<FlowParameters>[] {
  if (traction && !components) return [];
  const value = typeof velocity === 'function' ? (x: number[], at: At) => scaledVector(velocity, x, at) : velocity;
  return [{ field: 'u', on, value, components: symmetry === undefined ? components : [symmetry] }];
}

export function heldConformation(
  law: Law,
  { on, velocity, symmetry, conformation }: FlowBoundary,
): Prescribed<FlowParameters>[] {
  if (law.kind !== 'viscoelastic') return [];
  if (symmetry !== undefined) return [{ field: 'Psi', on, components: [1] }];
  if (!conformation) return [];
  if (conformation === 'relaxed' || typeof velocity !== 'function') return [{ field: 'Psi', on }];
  const gradient = jacobian((x: number[], at: At) => scaledVector(velocity, x, at));
  return [{ field: 'Psi', on, value: (x, at) => steadyConformation(law, gradient(x, at), at.parameters) }];
}

export const tractionTerm = ({ on, traction }: FlowBoundary): Term<FlowFields, FlowParameters>[] =>
  traction ? [{ on, weak: (_, { u: v }, at) => -dot(scaledVector(traction, at.x, at), v.value) }] : [];

export const pressureTerm = ({ on, pressure }: Conditions['pressures'][number]): Term<FlowFields, FlowParameters> => ({
  on,
  weak: (_, { u: v }, at) => scaledScalar(pressure, at.x, at) * dot(at.normal, v.value),
});

const gaugeForm: Term<{ p: Field; gauge: Field }>['weak'] = ({ p, gauge }, tests) =>
  gauge.value * tests.p.value + p.value * tests.gauge.value;

/** A multiplier holds the pressure's mean, or its value at a point, at zero. */
export function gaugeOf({ gauge, pressure }: FlowOptions): { fields: Record<string, Field>; terms: Term[] } {
  if (!gauge) return { fields: {}, terms: [] };
  const place = gauge === 'mean' ? {} : pointAt(pressure, gauge);
  return {
    fields: { gauge: { space: uniformSpace(pressure.domain) } },
    terms: [{ ...place, name: 'gauge', symmetric: true, weak: gaugeForm } as Term],
  };
}
