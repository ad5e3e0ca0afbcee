// What is refused of a shell beyond the kinds of its options: spaces that cannot bend, and options that do not fit.
import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { netSize } from '../../geometry/spline/patch.js';
import { sideLabel, sideLayer } from '../../geometry/spline/sides.js';
import { requireSmoothness } from '../../spaces/spline/splines.js';
import type { SplineSpace } from '../../spaces/spline/types.js';
import { axes, givenKeys, refuseBoth } from '../conditions.js';
import type { Section } from './energy.js';
import { sectionShape, type ShellLoad, type ShellOptions, shellOptions, type ShellSupport } from './options.js';

/** A design may take the section's parameters out of their range. */
export function checkSection(section: Section): void {
  for (const name of ['thickness', 'young', 'poisson'] as const)
    is.check(sectionShape[name], section[name], `A shell's "${name}"`);
}

function checkSpace(space: SplineSpace): void {
  const { cellDimension, dimension, topology, patches } = space.domain;
  if (cellDimension !== 2 || dimension !== 3)
    throw new InputError(
      'A shell needs surfaces in three dimensions. Lift a plane one with "dimension: 3" in splineDomain, or "surface" in scaledBoundary.',
    );
  requireSmoothness(space, { degree: 2, continuity: 0 }, 'A shell');
  const [defect] = topology.defects;
  if (defect) throw new InputError(`A shell's patches must meet in whole sides, but ${defect.message}.`);
  const nets = space.patches.map(({ bases }, k) =>
    netSize({ ...patches[k], degrees: bases.map(({ degree }) => degree), knots: bases.map(({ knots }) => knots) }),
  );
  for (const { sides } of topology.interfaces) {
    const [a, b] = sides.map(({ patch, side }) =>
      sideLayer(nets[patch], side).map((i) => space.patches[patch].nodes[i]),
    );
    const periodic = space.patches[sides[0].patch].bases[sides[0].side >> 1].period;
    if (!periodic && !a.every((node) => b.includes(node)))
      throw new InputError(
        `A shell needs a glued space, but this one is open between ${sides.map((side) => sideLabel(patches, side)).join(' and ')}.`,
      );
  }
}

function checkData(owner: string, item: ShellSupport & ShellLoad): void {
  refuseBoth(owner, item, ['on'], ['at']);
  for (const name of ['at', 'displacement', 'force', 'traction'] as const) {
    const value = item[name];
    if (typeof value === 'object' && value.length !== 3)
      throw new InputError(`${owner}: "${name}" needs three finite numbers, not (${value}).`);
  }
  const [distributed] = givenKeys(item, ['rotation', 'pressure', 'moment', 'traction']);
  if (distributed && item.at) throw new InputError(`${owner}: a ${distributed} cannot act at a point.`);
}

function checkSupport(support: ShellSupport, owner: string, manufactured: boolean): void {
  checkData(owner, support);
  refuseBoth(owner, support, axes, ['components', 'displacement']);
  const { on, at, components = [0, 1, 2], displacement, rotation, symmetry, guided } = support;
  if (on === undefined && !at) throw new InputError(`${owner} needs a group in "on", or a position in "at".`);
  const pointOrMotion = ['at', ...axes, 'components', 'displacement'] as const;
  if (symmetry) refuseBoth(owner, support, ['symmetry'], [...pointOrMotion, 'rotation', 'guided']);
  if (guided) refuseBoth(owner, support, ['guided'], pointOrMotion);
  if (components.some((c, k) => ![0, 1, 2].includes(c) || components.indexOf(c) < k))
    throw new InputError(`${owner}: "components" must list some of 0, 1 and 2, not ${components}.`);
  if (!components.length && rotation === undefined) throw new InputError(`${owner} holds nothing.`);
  if (manufactured && (displacement || rotation || axes.some((axis) => support[axis])))
    throw new InputError(`${owner} takes its values from "exact". Give 0 for a component or the rotation to hold it.`);
}

function checkLoad(load: ShellLoad, owner: string, { domain }: SplineSpace): void {
  checkData(owner, load);
  refuseBoth(owner, load, ['force'], ['traction']);
  if (!givenKeys(load, ['force', 'traction', 'pressure', 'moment']).length)
    throw new InputError(`${owner} needs a force, a traction, a pressure or a moment.`);
  const onEdges = domain.parts(load.on)[0].side !== undefined;
  if (load.moment !== undefined && !onEdges) throw new InputError(`${owner}: a moment needs a group of edges.`);
  if (load.pressure !== undefined && onEdges) throw new InputError(`${owner}: a pressure cannot act on an edge.`);
}

export function checkOptions(options: ShellOptions): void {
  is.check(shellOptions, options, 'The options of shell');
  const { space, supports = [], loads = [], method = 'strong', ersatz = 'consistent', gamma = 2, exact } = options;
  checkSpace(space);
  if (gamma <= 1) throw new InputError(`Stability needs a gamma above 1, not ${gamma}.`);
  is.check(is.optional(is.wholeNumber(2 * space.degree - 2)), options.rule, 'The rule');
  if (method === 'nitsche' && options.nonlinear)
    throw new InputError("A nonlinear shell's edges are held in place strongly. Leave out the method.");
  if (method !== 'nitsche' && (exact || ersatz !== 'consistent'))
    throw new InputError(`"${exact ? 'exact' : 'ersatz'}" needs method: 'nitsche'.`);
  if (exact && loads.length) throw new InputError('A shell takes its loads from "loads" or from "exact", not both.');
  supports.forEach((support, k) => checkSupport(support, `Support ${k}`, !!exact));
  loads.forEach((load, k) => checkLoad(load, `Load ${k}`, space));
}
