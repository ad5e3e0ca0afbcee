// Forces, pressures and edge moments; and the supports at single points, whose forces are unknowns.
import { jvp } from '../../../transforms/derivatives.js';
import { InputError } from '../../../transforms/errors.js';
import { add, cross, dot } from '../../../transforms/math/tensor.js';
import { pointAt } from '../../assembly/results.js';
import type { Field, VectorAt } from '../../assembly/terms.js';
import { sideLabel } from '../../geometry/spline/sides.js';
import { uniformSpace } from '../../spaces/uniform.js';
import { areaOf, dualsOf, normalOf, unit } from './energy.js';
import { combined, covariant } from './forces.js';
import { type Jet, jetOf } from './jets.js';
import { exactJet } from './manufactured.js';
import {
  type At,
  scalarAt,
  type ShellAt,
  type ShellLoad,
  type ShellOptions,
  type ShellTerm,
  vectorAt,
} from './options.js';
import { flippedInterfaces } from './rotations.js';

function checkOrientation({ space }: ShellOptions, on: string | undefined): void {
  const loaded = new Set(space.domain.parts(on).map(({ patch }) => patch));
  const flipped = flippedInterfaces(space).find(({ sides }) => sides.every(({ patch }) => loaded.has(patch)));
  if (!flipped) return;
  const names = flipped.sides.map((side) => sideLabel(space.domain.patches, side)).join(' and ');
  throw new InputError(`A pressure has no one sense, since the normal flips between ${names}. Load each patch apart.`);
}

export function loadTerm(load: ShellLoad, options: ShellOptions, rule: number): ShellTerm {
  const { on, at: position, pressure, moment } = load;
  const force = load.force ?? load.traction;
  const { space, nonlinear } = options;
  if (pressure !== undefined) checkOrientation(options, on);
  return {
    name: 'load',
    ...(position ? pointAt(space, position) : { on, rule }),
    weak({ u }, { u: v }, at) {
      const X = jetOf(at.geometry, 1);
      const x = nonlinear ? add(X, jetOf(u, 1)) : X;
      let work = force ? dot(vectorAt(force, at), v.value) : 0;
      if (pressure !== undefined) work -= (scalarAt(pressure, at) * dot(cross(x[1], x[2]), v.value)) / areaOf(X);
      if (moment !== undefined) {
        const conormal = unit(combined(dualsOf(x), covariant(X, at.normal)));
        work += scalarAt(moment, at) * dot(jvp((y: Jet) => normalOf(y))(jetOf(v, 1), x), conormal);
      }
      return -work;
    },
  };
}

/** Support k at a point has the field `reaction${k}`: its force on the shell, in the components that it holds. */
export function pointSupports({ space, supports = [], exact }: ShellOptions): {
  fields: Record<string, Field>;
  terms: ShellTerm[];
} {
  const fields: Record<string, Field> = {};
  const terms = supports.flatMap(({ at: position, components = [0, 1, 2], displacement = [0, 0, 0] }, k) => {
    if (!position) return [];
    const name = `reaction${k}`;
    fields[name] = { space: uniformSpace(space.domain), components: components.length, multiplier: true };
    const energy = (all: ShellAt, at: At): number => {
      const target = exact ? exactJet(exact, all, at, 0)[0] : vectorAt(displacement, at);
      const gaps = components.map((c) => target[c] - all.u.value[c]);
      return dot((all as unknown as Record<string, VectorAt>)[name].value, gaps);
    };
    return [{ name: `support ${k}`, ...pointAt(space, position), energy }];
  });
  return { fields, terms };
}
