// What is refused of a flow's heat, moving mesh and sliding interfaces.
import { InputError, unknownName } from '../../../transforms/errors.js';
import { facetKeys } from '../../geometry/facets.js';
import { group } from '../../geometry/groups.js';
import type { MeshDomain } from '../../spaces/mesh-domain.js';
import { checkLength, type Conditions } from './conditions.js';
import { type FlowOptions, type Heat, type Motion, NO_SLIDING_GROUPS, type Sliding } from './options.js';

function requireViscous(what: string, { fluid }: FlowOptions): void {
  if (fluid.kind !== 'viscosity')
    throw new InputError(`${what} needs a viscosity law, but ${fluid.name} is viscoelastic.`);
}

function requireMesh(what: string, { velocity }: FlowOptions): void {
  if (!('mesh' in velocity.domain)) throw new InputError(`${what} needs Lagrange elements on a mesh, not splines.`);
}

export function checkHeat({ conductivity }: Heat, options: FlowOptions, { thermalBoundaries }: Conditions): void {
  requireViscous('Heat', options);
  if (conductivity.kind !== 'conductivity')
    throw new InputError(
      `Heat needs a conductivity law, but ${conductivity.name} is of the kind ${conductivity.kind}.`,
    );
  for (const { on, temperature, flux } of thermalBoundaries)
    if ((temperature === undefined) === (flux === undefined))
      throw new InputError(`Give "${on}" either a temperature or a flux.`);
  const walls = options.sliding?.walls ?? [];
  const held = [...thermalBoundaries, ...walls].some(({ temperature }) => temperature !== undefined);
  if (!held && options.theta === undefined && !options.terms?.length)
    throw new InputError('Steady heat needs a temperature on some boundary.');
}

/** A flow without heat would ignore its thermal conditions. */
export function checkIsothermal({ thermalBoundaries: [first], source }: Conditions): void {
  if (first)
    throw new InputError(
      `"${first.on}" has a ${first.flux === undefined ? 'temperature' : 'flux'}, but the flow has no heat.`,
    );
  if (source !== undefined) throw new InputError('A load has a source, but the flow has no heat.');
}

export function checkMotion(motion: Motion, options: FlowOptions): void {
  requireMesh('A motion', options);
  if (typeof motion !== 'function' && !Object.keys(motion).length)
    throw new InputError('A motion is a function, or one function for each group that moves.');
  if ((options.theta ?? 1) !== 1)
    throw new InputError('A moving mesh is stepped by backward Euler alone. Set theta: 1.');
}

export function checkSliding({ on, walls = [] }: Sliding, options: FlowOptions, conditions: Conditions): void {
  if (!on.length) throw new InputError(NO_SLIDING_GROUPS);
  requireMesh('A sliding interface', options);
  requireViscous('A sliding interface', options);
  const { mesh } = options.velocity.domain as MeshDomain;
  const facetsOf = (name: string): number[] => facetKeys(group(mesh, name).facets);
  for (const boundary of [...conditions.boundaries, ...conditions.pressures, ...conditions.thermalBoundaries]) {
    const own = new Set(facetsOf(boundary.on));
    const both = on.find((name) => facetsOf(name).some((facet) => own.has(facet)));
    if (both)
      throw new InputError(
        `The boundary "${boundary.on}" has facets of the sliding group "${both}". A condition on its uncovered part belongs in sliding.walls.`,
      );
  }
  for (const wall of walls) {
    if (!on.includes(wall.on)) throw unknownName('sliding group', wall.on, on);
    checkLength(`The velocity on "${wall.on}"`, wall.velocity, mesh.dimension);
    if (wall.temperature !== undefined && !options.heat)
      throw new InputError(`"${wall.on}" has a temperature, but the flow has no heat.`);
  }
}
