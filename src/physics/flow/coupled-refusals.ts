// What is refused of a flow's heat, moving mesh and sliding interfaces.
import { InputError, requireKeys } from '../../../transforms/errors.js';
import { group } from '../../geometry/groups.js';
import type { MeshDomain } from '../../spaces/mesh-domain.js';
import { checkChoice, checkNumber, checkVector } from './checks.js';
import type { FlowOptions, Heat, Motion, Sliding } from './options.js';

function requireViscous(what: string, { fluid }: FlowOptions): void {
  if (fluid.kind !== 'viscosity')
    throw new InputError(`${what} needs a viscosity law, but ${fluid.name} is viscoelastic.`);
}

function requireMesh(what: string, { velocity }: FlowOptions): void {
  if (!('mesh' in velocity.domain)) throw new InputError(`${what} needs Lagrange elements on a mesh, not splines.`);
}

export function checkHeat(heat: Heat, options: FlowOptions): void {
  requireKeys('option of heat', heat, ['conductivity', 'capacity', 'boundaries', 'dissipation', 'source', 'initial']);
  requireViscous('Heat', options);
  if (heat.conductivity?.kind !== 'conductivity' || heat.capacity === undefined || !Array.isArray(heat.boundaries))
    throw new InputError('Heat needs a conductivity law, a capacity and a list of boundaries.');
  checkNumber('The source of heat', heat.source);
  for (const boundary of heat.boundaries) {
    const { on, temperature, flux } = boundary;
    requireKeys('key of a thermal boundary', boundary, ['on', 'temperature', 'flux']);
    if ((temperature === undefined) === (flux === undefined))
      throw new InputError(`Give "${on}" either a temperature or a flux.`);
    checkNumber(`The ${flux === undefined ? 'temperature' : 'flux'} on "${on}"`, temperature ?? flux);
  }
  const held = [...heat.boundaries, ...(options.sliding?.walls ?? [])].some(
    ({ temperature }) => temperature !== undefined,
  );
  if (!held && options.theta === undefined && !options.terms?.length)
    throw new InputError('Steady heat needs a temperature on some boundary.');
}

export function checkMotion(motion: Motion, options: FlowOptions): void {
  requireMesh('A motion', options);
  const moves = typeof motion === 'function' ? [motion] : Object.values(motion);
  if (!moves.length || moves.some((move) => typeof move !== 'function'))
    throw new InputError('A motion is a function, or one function for each group that moves.');
  if ((options.theta ?? 1) !== 1)
    throw new InputError('A moving mesh is stepped by backward Euler alone. Set theta: 1.');
}

export function checkSliding(sliding: Sliding, options: FlowOptions): void {
  const { on, walls = [], penalty = 30 } = sliding;
  if (!Array.isArray(on) || !on.length) throw new InputError('A sliding interface needs a list of groups, in "on".');
  requireKeys('option of sliding', sliding, ['on', 'walls', 'penalty']);
  requireMesh('A sliding interface', options);
  requireViscous('A sliding interface', options);
  if (!(penalty > 0 && penalty < Infinity)) throw new InputError(`The penalty must be positive, not ${penalty}.`);
  const { mesh } = options.velocity.domain as MeshDomain;
  const sidesOf = (name: string): number[] => {
    const { facets } = group(mesh, name);
    return Array.from({ length: facets.length / 2 }, (_, k) => 8 * facets[2 * k] + facets[2 * k + 1]);
  };
  for (const boundary of [...options.boundaries, ...(options.heat?.boundaries ?? [])]) {
    const own = new Set(sidesOf(boundary.on));
    const both = on.find((name) => sidesOf(name).some((side) => own.has(side)));
    if (both)
      throw new InputError(
        `The boundary "${boundary.on}" has facets of the sliding group "${both}". A condition on its uncovered part belongs in sliding.walls.`,
      );
  }
  for (const wall of walls) {
    requireKeys('key of a sliding wall', wall, ['on', 'velocity', 'temperature']);
    checkChoice('sliding group', wall.on ?? '', on);
    checkVector(`The velocity on "${wall.on}"`, wall.velocity, options.velocity.domain.dimension);
    checkNumber(`The temperature on "${wall.on}"`, wall.temperature);
    if (wall.temperature !== undefined && !options.heat)
      throw new InputError(`"${wall.on}" has a temperature, but the flow has no heat.`);
  }
}
