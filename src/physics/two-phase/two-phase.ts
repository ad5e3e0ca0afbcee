// Two immiscible fluids, slab by slab. Velocity, pressure and level set are the unknowns of one Newton iteration.
import { newtonian } from '../../../laws/fluid/newtonian.js';
import type { Viscosity } from '../../../laws/transport.js';
import { InputError } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import { interpolate } from '../../assembly/fitting.js';
import { integrate } from '../../assembly/results.js';
import type { FieldsAt, Point } from '../../assembly/terms.js';
import { meanInside } from '../../geometry/space-time/cut.js';
import { shapeAt } from '../../geometry/space-time/motion.js';
import { type Simplices, simplicesOf } from '../../geometry/space-time/simplices.js';
import { atEnd } from '../../geometry/space-time/slab.js';
import { type Context, contextFor, runIn } from '../../solvers/context.js';
import { newtonIn } from '../../solvers/newton.js';
import { type Advance, march } from '../../solvers/slabs/march.js';
import { type Ends, FOLDED, frameOf, slabState } from '../../solvers/slabs/step.js';
import { lagrange } from '../../spaces/mesh-domain.js';
import { type Band, bandFor, isWithin, type Setting } from './band.js';
import { heldGroups, loadsOf } from './conditions.js';
import { flowForms, type TwoPhaseFields } from './equations.js';
import { withZeroMean, slabFields, withPressureJump } from './fields.js';
import { firstLevelSet, frontOf, measured, type LevelSet, settled } from './front.js';
import { checkOptions, lawOf, SAME_MESH, type TwoPhaseOptions, type TwoPhaseState } from './options.js';
import { wallsOf } from './walls.js';

/** Shared, so that all flows of two Newtonian fluids compile once. */
const newtonianForms = flowForms([newtonian.viscosity, newtonian.viscosity] as Viscosity['viscosity'][]);

/** Through the sides of a slab: the inside phase relative to the mesh, both phases, and the speed to compare that with. */
function outflows({ u, phi }: FieldsAt<TwoPhaseFields>, { normal }: Point): number[] {
  const n = normal.slice(0, -1);
  const relative = dot(u.value, n) + normal[n.length];
  return [phi.value < 0 ? relative : 0, dot(u.value, n), Math.sqrt(dot(u.value, u.value) * dot(n, n))];
}

type Progress = Pick<TwoPhaseState, 'time' | 'step' | 'dueVolume' | 'corrected'>;

function stateOf(
  { mesh }: Simplices,
  { cut, phi }: LevelSet,
  velocity: Float64Array,
  pressure: Float64Array,
  progress: Progress,
): TwoPhaseState {
  const fields = { velocity, pressure, levelSet: phi };
  const [centroid, meanVelocity] = [mesh.coordinates, velocity].map((values) => meanInside(cut, values));
  const frame = frameOf(mesh, progress.time, { inside: phi.map((value) => Number(value < 0)), ...fields });
  return { ...progress, mesh, frame, fields, volume: cut.volume, surface: cut.surface, centroid, meanVelocity };
}

function startOf({ mesh, levelSet, initial }: TwoPhaseOptions, shape: Simplices): TwoPhaseState {
  const space = lagrange(mesh);
  const geometry = shape.mesh.coordinates;
  const now = measured(
    shape,
    firstLevelSet(shape, interpolate(space, 1, levelSet, { name: 'the level set', geometry })),
  );
  const velocity = interpolate(space, shape.dimension, initial ?? (() => 0), {
    name: 'the initial velocity',
    geometry,
  });
  const progress = { time: 0, step: 0, dueVolume: now.cut.volume, corrected: 0 };
  return stateOf(shape, now, velocity, new Float64Array(shape.nodeCount), progress);
}

function slabSolver(
  context: Context,
  setting: Setting,
  first: Simplices,
  start: TwoPhaseState,
): Advance<TwoPhaseState> {
  const { base, options, walls } = setting;
  const enclosed = !walls.open.length;
  const { motion, massCorrection = true, tolerance = 1e-5, maxIterations = 12 } = options;
  let shape = first;
  let now = measured(first, start.fields.levelSet);
  let band: Band | undefined;

  return (old, time) => {
    const dt = time - old.time;
    const next = shapeAt(base, motion, time);
    walls.checkMotion(shape, next);
    const relative = old.fields.velocity.map((u, k) => u - (next.mesh.coordinates[k] - shape.mesh.coordinates[k]) / dt);
    const front = frontOf(shape, now, relative, walls.mirrored);
    const parameters = { ...setting.parameters, thickness: front.thickness };
    band = bandFor(setting, front, dt, band);
    const { slab, problem, boundary } = band;
    const ends: Ends = { shapes: [shape, next], times: [old.time, time], step: old.step + 1 };
    const guess = slabState(problem, slab, ends, slabFields(band, front, old.fields, parameters, { dt, enclosed }));
    if (!guess) return FOLDED;
    const { state, residuals } = newtonIn(context, problem, { ...guess, parameters }, { tolerance, maxIterations });
    const [u, p, raw] = ['u', 'p', 'phi'].map((name) => atEnd(slab, state.fields[name]));

    const [insideOutflow, net, gross] = integrate(problem, state, outflows, { on: boundary });
    if (enclosed && Math.abs(net) > 1e-3 * gross)
      throw new InputError(
        `The boundary velocities give a net ${net < 0 ? 'inflow' : 'outflow'} of ${Math.abs(net / dt).toPrecision(3)}, but the flow is enclosed. Leave a part of the boundary free, or balance them.`,
      );
    if (!isWithin(band, front, raw)) return 'The interface leaves the band in which it is followed.';

    const dueVolume = old.dueVolume - insideOutflow;
    shape = next;
    now = settled(next, raw, massCorrection ? dueVolume : undefined, band.reached);
    const whole = withPressureJump(p, 1, { ...front, phi: raw }, parameters);
    const progress = { time, step: ends.step, dueVolume, corrected: old.corrected + now.added };
    return { state: stateOf(shape, now, u, enclosed ? withZeroMean(shape, whole) : whole, progress), residuals };
  };
}

/** Follows two fluids and their interface through time, and returns the last state. */
export function twoPhaseFlow(options: TwoPhaseOptions): TwoPhaseState {
  checkOptions(options);
  const { mesh, motion, from, inside, outside, surfaceTension: gamma = 0, temperature = 300 } = options;
  const laws = [lawOf(inside, 'inside'), lawOf(outside, 'outside')];
  const base = simplicesOf(mesh);
  if (from && from.fields.levelSet.length !== base.nodeCount) throw new InputError(`"from" must be ${SAME_MESH}.`);
  const shape = shapeAt(base, motion, from?.time ?? 0);
  const functions = laws.map(({ viscosity }) => viscosity);
  const loads = loadsOf(options, shape);
  const isPlain = !loads.bodyForce && functions.every((law) => law === newtonian.viscosity);
  const setting: Setting = {
    base,
    options,
    walls: wallsOf(shape, heldGroups(options)),
    loads,
    forms: isPlain ? newtonianForms : flowForms(functions, loads.bodyForce),
    parameters: {
      densities: [inside.density, outside.density],
      laws: laws.map(({ parameters }) => parameters),
      temperature,
      gamma,
      gravity: [...(options.gravity ?? new Array<number>(mesh.dimension).fill(0))],
      thickness: 1,
    },
  };
  const start = from ?? startOf(options, shape);
  const context = contextFor(options);
  const end = runIn(context, () => march(context, start, options, slabSolver(context, setting, shape, start)));
  const share = Math.abs(end.corrected) / Math.max(start.dueVolume, end.dueVolume);
  if (share > 0.1)
    context.warn(
      `Mass correction has made up for ${Math.round(100 * share)} % of the inside phase. The mesh or the slabs are too coarse for this flow.`,
    );
  return end;
}
