// The problem on a slab. The level set is an unknown only in a band round the interface, which also gets the finer
// quadrature and the layers. A band is kept, with its sparsity and factors, until the interface is about to leave it.
import { type Problem, problem } from '../../assembly/problem.js';
import type { Term } from '../../assembly/terms.js';
import type { Simplices } from '../../geometry/space-time/simplices.js';
import { type Layers, type Slab, slabOf } from '../../geometry/space-time/slab.js';
import { sequence } from '../../linalg/sparse.js';
import { inSpace, type SlabForm } from '../../solvers/slabs/in-space.js';
import { cellConstants } from '../../spaces/discontinuous.js';
import { baseRegion, cellRegion, sideRegion } from '../../spaces/space-time/regions.js';
import { slabSpace } from '../../spaces/space-time/space.js';
import type { Region } from '../../spaces/space.js';
import type { Loads } from './conditions.js';
import * as equations from './equations.js';
import type { TwoPhaseFields, TwoPhaseParameters } from './equations.js';
import type { Front } from './front.js';
import type { TwoPhaseOptions } from './options.js';
import type { Walls } from './walls.js';

export interface Setting {
  base: Simplices;
  options: TwoPhaseOptions;
  walls: Walls;
  loads: Loads;
  forms: ReturnType<typeof equations.flowForms>;
  parameters: TwoPhaseParameters;
}

export interface Band {
  /** Marks the nodes of the mesh whose cells make the band. */
  core: Uint8Array;
  /** Marks all the nodes of those cells. */
  reached: Uint8Array;
  /** The layers by node, as a key. */
  layers: string;
  slab: Slab;
  boundary: Region;
  problem: Problem<TwoPhaseFields, TwoPhaseParameters>;
}

/** The nodes that the smoothed interface, wider by `margin` thicknesses, passes in a time at its present speed. */
function sweptNodes({ phi, approach, thickness }: Front, time: number, margin: number): Uint8Array {
  const reach = (equations.SURFACE_WIDTH + margin) * thickness;
  return Uint8Array.from(phi, (now, a) => {
    const later = now + time * approach[a];
    return Number(Math.min(now, later) < reach && Math.max(now, later) > -reach);
  });
}

function problemOn({ base, walls, loads, forms, parameters }: Setting, slab: Slab, near: Uint8Array): Band['problem'] {
  const space = slabSpace(slab);
  const all = sequence(base.cellCount);
  const inner = all.filter((cell) => near[cell]);
  const outer = all.filter((cell) => !near[cell]);
  const nearBoundary = walls.all.filter(([cell]) => near[cell]);
  const term = (
    on: Region,
    weak: SlabForm<TwoPhaseFields, TwoPhaseParameters>,
    side = false,
  ): Term<TwoPhaseFields, TwoPhaseParameters>[] =>
    on.blocks.some(({ sides }) => sides[0].cells.length) ? [{ on, weak: inSpace(weak, side) }] : [];
  const scalar = { space };
  const vector = { space, components: base.dimension };
  const known = true;
  return problem({
    fields: {
      u: vector,
      p: scalar,
      phi: scalar,
      kappa: { space, known },
      heaviest: { space: cellConstants(space.domain), known },
      uBefore: { ...vector, known },
      phiBefore: { space, known },
    },
    parameters,
    terms: [
      ...term(cellRegion(slab, 'the band round the interface', inner, 3), forms.near),
      ...term(cellRegion(slab, 'the cells away from the interface', outer, 2), forms.far),
      ...term(cellRegion(slab, 'the interface', parameters.gamma ? inner : [], 5), equations.capillary),
      ...term(baseRegion(slab, all, 3), equations.velocityJump),
      ...term(baseRegion(slab, inner, 2), equations.levelSetJump),
      ...term(sideRegion(slab, 'the boundary', nearBoundary, 2), equations.levelSetInflow, true),
      ...term(sideRegion(slab, 'the open boundary', walls.open, 2), equations.backflow, true),
      ...loads.onFacets.flatMap(({ on, facets, form }) => term(sideRegion(slab, on, facets, 2), form, true)),
    ],
    prescribed: walls.prescribed(slab),
  });
}

/** The band for a slab of the duration dt: the last one, if it will do. */
export function bandFor(setting: Setting, front: Front, dt: number, last?: Band): Band {
  const { base, options, walls } = setting;
  const { layers = 1, cell = options.layers === undefined ? 'prism' : 'simplex' } = options;
  const byDistance = typeof layers === 'function' ? Array.from(front.phi, (phi) => layers(Math.abs(phi))) : [];
  const key = JSON.stringify(byDistance);
  if (last?.layers === key && sweptNodes(front, 1.2 * dt, 0.1).every((needed, a) => needed <= last.core[a]))
    return last;

  // Layers are expensive, so a band with layers covers only the next slab and a half, and one without covers five.
  const core = sweptNodes(front, (options.layers ? 1.5 : 5) * dt, 0.5);
  // Once a phase is gone, the level set still needs some equations.
  if (!core.includes(1)) core[base.corners[0]] = 1;
  const near = new Uint8Array(base.cellCount);
  const reached = new Uint8Array(base.nodeCount);
  const cellOf = (k: number): number => Math.floor(k / (base.dimension + 1));
  const { corners } = base;
  for (let k = 0; k < corners.length; k++) near[cellOf(k)] |= core[corners[k]];
  for (let k = 0; k < corners.length; k++) reached[corners[k]] |= near[cellOf(k)];
  const slab = slabOf(base, cell, (a) => byDistance[a] ?? (core[a] ? (layers as Layers) : 1));
  const boundary = sideRegion(slab, 'the boundary', walls.all, 5);
  return { core, reached, layers: key, slab, boundary, problem: problemOn(setting, slab, near) };
}

/** Whether the smoothed interface has kept clear of the band's edge, beyond which the equations do not see it. */
export const isWithin = ({ core }: Band, { phi, thickness }: Front, end: Float64Array): boolean =>
  core.every((own, a) => own || Math.sign(phi[a]) * end[a] > 0.75 * equations.SURFACE_WIDTH * thickness);
