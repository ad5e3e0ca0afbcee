// A section's law at a point of a member. With Q the change of rotation and R̂ the unloaded frame, the strains are
// ε = R̂ᵀ (Qᵀ r′ − r̂′) and κ = R̂ᵀ axial(Qᵀ Q′), which are Weeger's (2022) eqs. 1 and 2 with R = Q R̂.
import { parametersOf, type Values } from '../../../laws/parameters.js';
import { resultants, type Section } from '../../../laws/section.js';
import { InputError, unknownName } from '../../../transforms/errors.js';
import { rotationFromQuaternion } from '../../../transforms/math/rotations.js';
import { add, cross, matmul, matvec, subtract, transpose } from '../../../transforms/math/tensor.js';
import type { Field, ScalarAt } from '../../assembly/terms.js';
import { pointAt } from '../../geometry/spline/index.js';
import { grevilleSites } from '../../spaces/spline/greville.js';
import { splines } from '../../spaces/spline/index.js';
import type { BeamFieldsAt, BeamPoint, SectionState, Variation } from './description.js';
import { axesOf } from './frames.js';
import { evenBreaks, type Layout } from './layout.js';

/** All that the strains and the law read at a point, apart from the rotation. */
export interface Local {
  tangent: number[];
  /** du/ds */
  slope: number[];
  director: number[];
  varying: number[];
}

/** The change of rotation as a quaternion, and axial(Qᵀ Q′). */
export interface Turn {
  q: number[];
  k: number[];
}

export interface Response {
  /** The k-th derivative of the local values by arc length. */
  local(fields: BeamFieldsAt, at: BeamPoint, k: number): Local;
  strains(local: Local, turn: Turn): { strain: number[]; curvature: number[] };
  /** In space. */
  forces(local: Local, turn: Turn, at: BeamPoint): { force: number[]; moment: number[] };
  /** All of a section's state but its forces. */
  shape(fields: BeamFieldsAt, at: BeamPoint, turn: Turn): Omit<SectionState, 'force' | 'moment'>;
}

export function responseOf(section: Section, varying: string[]): Response {
  const loads = section.loads ?? [];
  const ramped = (value: Values[string], load: number): Values[string] =>
    typeof value === 'number' ? load * value : value.map((entry) => ramped(entry, load));
  const parametersAt = (own: number[], { parameters, load }: BeamPoint): Values =>
    Object.fromEntries(
      Object.entries(parameters.section).map(([name, uniform]) => {
        const value = varying.includes(name) ? own[varying.indexOf(name)] : uniform;
        return [name, loads.includes(name) ? ramped(value, load) : value];
      }),
    );
  const local: Response['local'] = (fields, { geometry }, k) => ({
    tangent: geometry.ds(k + 1),
    slope: fields.displacement.ds(k + 1),
    director: fields.director.ds(k),
    varying: varying.map((name) => (fields[name] as unknown as ScalarAt).ds(k)),
  });
  const strains: Response['strains'] = ({ tangent, slope, director }, { q, k }) => {
    const axes = axesOf(tangent, director);
    const pulledBack = matvec(transpose(rotationFromQuaternion(q)), add(tangent, slope));
    return { strain: matvec(axes, subtract(pulledBack, tangent)), curvature: matvec(axes, k) };
  };
  return {
    local,
    strains,
    forces(here, turn, at) {
      const { strain, curvature } = strains(here, turn);
      const { force, moment } = resultants(section, strain, curvature, parametersAt(here.varying, at));
      const R = matmul(rotationFromQuaternion(turn.q), transpose(axesOf(here.tangent, here.director)));
      return { force: matvec(R, force), moment: matvec(R, moment) };
    },
    shape(fields, at, turn) {
      const here = local(fields, at, 0);
      return {
        position: add(at.x, fields.displacement.value),
        displacement: fields.displacement.value,
        rotation: turn.q,
        ...strains(here, turn),
        initialCurvature: matvec(axesOf(here.tangent, here.director), cross(here.tangent, at.geometry.ds(2))),
      };
    },
  };
}

/** A parameter of the section as a known field, which interpolates the given values at its Greville points. */
export function varyingField(section: Section, name: string, variation: Variation, layout: Layout): Field {
  const uniform = section.parameters[name];
  if (uniform === undefined) throw unknownName('parameter', name, Object.keys(section.parameters));
  if (typeof uniform !== 'number') throw new InputError(`"${name}" is an array, and only a number can vary.`);
  const { degree = 0, elements = 1, value } = variation;
  const { curves } = layout.members;
  if (degree === 0 && elements > 1) throw new InputError(`"${name}" has one element at degree 0, not ${elements}.`);
  const knots = (k: number): number[][] => [
    evenBreaks(curves[k], elements).flatMap((t, e) => Array.from({ length: e % elements ? 1 : degree + 1 }, () => t)),
  ];
  const space = splines(layout.resultants.domain, { degree, knots, rational: false, glue: false });
  if (!value) return { space, known: true, initial: new Float64Array(space.size).fill(uniform) };
  const samples = curves.flatMap((curve, patch) =>
    grevilleSites(space, { patch }).map(({ parameters }) => {
      const own = value(pointAt(curve, parameters), patch);
      parametersOf({ ...section, name: `the section of ${curve.name}` }, { [name]: own ?? NaN });
      return own;
    }),
  );
  return { space, known: true, initial: space.trace().fit(Float64Array.from(samples)) };
}
