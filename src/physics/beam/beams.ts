// From the description of a structure to its problem, and what is asked of a solution.
import { InputError } from '../../../transforms/errors.js';
import { add, cross } from '../../../transforms/math/tensor.js';
import * as is from '../../../transforms/schema.js';
import { type Problem, problem } from '../../assembly/problem.js';
import { sample } from '../../assembly/results.js';
import { aState } from '../../assembly/schemas.js';
import type { Place, State } from '../../assembly/terms.js';
import { type Shown, type View, view } from '../../assembly/view.js';
import {
  type BeamFields,
  type BeamFieldsAt,
  type BeamParameters,
  type BeamPoint,
  type BeamStructure,
  beamStructure,
  type Joints,
  type SectionState,
  someJoints,
} from './description.js';
import type { Formulation } from './formulation.js';
import { framesOf } from './frames.js';
import { type Layout, layoutOf, onePerJoint, type Station } from './layout.js';
import { loadParameters, loadTerm } from './loads.js';
import { membersOf } from './members.js';
import { mixed } from './mixed.js';
import { primal } from './primal.js';
import { responseOf, varyingField } from './response.js';
import { heldJoints, periodicSpace, prescribedBy, requireSupported, supportParameters } from './supports.js';

type BeamState = State<BeamParameters>;

/** The problem of a structure of beams, and its results. */
export interface Beams {
  problem: Problem<BeamFields, BeamParameters>;
  /** The displacement of one joint. */
  displacement(state: BeamState, at: Joints): number[];
  /** What the supports apply to some joints, with the moment taken about the origin. */
  reaction(state: BeamState, at: Joints): { force: number[]; moment: number[] };
  /** The sections at the collocation points, in order along each member. */
  sections(state: BeamState): SectionState[][];
  view(state: BeamState): View;
  /** The section at a point, for use inside a quantity or an objective. */
  section(fields: BeamFieldsAt, at: BeamPoint): SectionState;
  /** Places to sum over: all collocation points, some joints, or each end of a member at those joints. */
  points: Place;
  joints(at: Joints): Place;
  ends(at: Joints): Place;
}

const displacementOf = ({ displacement }: BeamFieldsAt): number[] => displacement.value;
const positionOf = ({ displacement }: BeamFieldsAt, { x }: BeamPoint): number[] => add(x, displacement.value);

function resultsOf(model: Beams['problem'], layout: Layout, formulation: Formulation, varying: string[]): Beams {
  const { section, sampled, rotation } = formulation;
  const endsAt = (at: Joints): Station[] => {
    is.check(someJoints, at, 'The place of a result');
    return layout.atEnds(layout.members.endsAt(at, 'A result'));
  };
  const joints = (at: Joints): Place => ({ on: layout.region('some joints', onePerJoint(endsAt(at))) });
  const shown: Shown<BeamFields, BeamParameters>['values'] = (fields, at) => {
    const own = {
      displacement: fields.displacement.value,
      ...Object.fromEntries(varying.map((name) => [name, fields[name].value])),
    };
    if (rotation.incremental) return own;
    const { force, moment } = section(fields, at);
    return { ...own, force, moment };
  };
  return {
    problem: model,
    displacement(state, at) {
      is.check(aState, state, 'The first argument of displacement');
      const found = sample(model, state, displacementOf, joints(at));
      if (found.length > 1) throw new InputError(`A displacement is that of one joint, but ${found.length} match.`);
      return found[0];
    },
    reaction(state, at) {
      is.check(aState, state, 'The first argument of reaction');
      const residual = model.residual(state);
      const positions = sample(model, state, positionOf, joints(at));
      const [forces, moments] = ['displacement', 'rotation'].map((field) => {
        const { start, components } = model.spans.find(({ name }) => name === field)!;
        const ends = onePerJoint(endsAt(at)).map(({ node }) => start + (node + 1) * components);
        return ends.map((end) => [...residual.subarray(end - 3, end)]);
      });
      return {
        force: forces.reduce((a, b) => add(a, b)),
        moment: moments.map((m, k) => add(m, cross(positions[k], forces[k]))).reduce((a, b) => add(a, b)),
      };
    },
    sections(state) {
      is.check(aState, state, 'The argument of sections');
      const found = sampled.flatMap(({ term, stations }) =>
        sample(model, state, section, { term }).map((value, k) => ({ ...stations[k], value })),
      );
      const members = layout.members.curves.map((): SectionState[] => []);
      for (const { patch, value } of found.sort((a, b) => a.parameters[0] - b.parameters[0]))
        members[patch].push(value);
      return members;
    },
    view: (state) => view(model, state, [{ values: shown }]),
    section,
    points: { on: layout.region('the members', layout.all) },
    joints,
    ends: (at) => ({ on: layout.region('some ends', endsAt(at)) }),
  };
}

/** A static structure of geometrically exact, shear-deformable beams, by isogeometric collocation. */
export function beams(structure: BeamStructure): Beams {
  is.check(beamStructure, structure, 'The description of beams');
  const { section, supports, loads = [], varying = {}, method = 'mixed', periodicRotations = [] } = structure;
  if (section.kind !== 'section')
    throw new InputError(`Beams need a section law, but ${section.name} is of the kind ${section.kind}.`);
  const parameters: BeamParameters = {
    section: section.parameters,
    loads: loads.map(loadParameters),
    supports: supports.map(supportParameters),
  };
  const members = membersOf(structure);
  const held = supports.map((support, k) => members.endsAt(heldJoints(support, k), `Support ${k}`));
  const groups = held.map((ends, k) => [`support${k}`, { sides: ends.map(({ patch, side }) => ({ patch, side })) }]);
  const layout = layoutOf(structure, members, Object.fromEntries(groups));
  requireSupported(layout, supports, held);

  const response = responseOf(section, Object.keys(varying));
  const quaternion = method !== 'primal';
  const formulation = quaternion ? mixed(layout, response, method === 'enhanced') : primal(layout, response);
  const frames = framesOf(structure, layout);
  const fields: BeamFields = {
    displacement: { space: layout.displacements, components: 3 },
    rotation: { space: periodicSpace(layout, periodicRotations), ...formulation.rotation },
    ...formulation.fields,
    ...frames.fields,
  };
  for (const [name, variation] of Object.entries(varying)) {
    if (name in fields) throw new InputError(`A varying parameter cannot be called "${name}", which is a field.`);
    fields[name] = varyingField(section, name, variation, layout) as BeamFields[string];
  }
  const model = problem({
    fields,
    parameters,
    terms: [...formulation.terms, ...frames.terms, ...loads.map((load, k) => loadTerm(load, k, layout, quaternion))],
    prescribed: supports.flatMap((support, k) => prescribedBy(support, k, quaternion)),
  });
  return resultsOf(model, layout, formulation, Object.keys(varying));
}
