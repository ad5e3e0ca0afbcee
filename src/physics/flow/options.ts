// How a flow is described.
import { aLaw } from '../../../laws/law.js';
import * as is from '../../../transforms/schema.js';
import { aField } from '../../assembly/schemas.js';
import type { Field, FieldsAt, Instant, Point, Term } from '../../assembly/terms.js';
import { aRule, aSpace } from '../../spaces/space.js';
import { aTimedDatum, componentKeys, type TimedDatum } from '../conditions.js';

/** The fluid's parameters, `density`, `temperature` and the user's own, side by side. */
export type FlowParameters = Record<string, number>;

type Vector = Field & { components: number };

/**
 * `Psi` holds (Ψ₁₁, Ψ₁₂, Ψ₂₂) and perhaps Ψ₃₃; only a viscoelastic flow has it. The temperature `T` comes with `heat`,
 * and the mesh's velocity `w` with `motion`.
 */
export type FlowFields = { u: Vector; p: Field; Psi: Vector; T: Field; w: Vector };
export type FlowAt = FieldsAt<FlowFields>;
export type FlowPoint = Point<FlowParameters>;

/** A constant, or a function of position and time. */
export type VectorDatum = TimedDatum<readonly number[], FlowParameters>;
export type ScalarDatum = TimedDatum<number, FlowParameters>;

export const aScalarDatum = aTimedDatum<number, FlowParameters>(is.number);
const scalarDatum = is.optional(aScalarDatum);
const vectorDatum = is.optional(aTimedDatum<readonly number[], FlowParameters>(is.vector()));
const initialValue = is.optional(aField.shape.initial as is.Schema<Field['initial']>);
const conformation = is.optional(is.choice('conformation', ['developed', 'relaxed']));

const aSupport = is.record('key of a support', {
  on: is.text,
  ...componentKeys(aScalarDatum),
  /** The group is a plane of symmetry, at right angles to an axis. */
  symmetry: is.optional(is.boolean),
  /** In a flow with `heat`. */
  temperature: scalarDatum,
  /** Of the polymer that flows in: that of steady flow with the gradient of the held velocity, or that of rest. */
  conformation,
});
/** `x`, `y` and `z` are components of the velocity. With `on` alone it is a wall. Where two overlap, the later holds. */
export type FlowSupport = is.Infer<typeof aSupport>;

const aLoad = is.record('key of a load', {
  /** A group of facets, for a traction, a pressure or a flux. */
  on: is.optional(is.text),
  /** Per area. */
  traction: vectorDatum,
  /** Against the outward normal. */
  pressure: scalarDatum,
  /** The heat that flows in, per area. */
  flux: scalarDatum,
  /** Per volume, in all of the fluid. */
  bodyForce: vectorDatum,
  /** Heat per volume, in all of the fluid. */
  source: scalarDatum,
});
export type FlowLoad = is.Infer<typeof aLoad>;

const aBoundary = is.record('key of a boundary', {
  on: is.text,
  velocity: vectorDatum,
  /** The components of the velocity that are held; all by default. */
  components: is.optional(is.vector()),
  /** The axis at right angles to a plane of symmetry. */
  symmetry: is.optional(is.wholeNumber(0, 2)),
  traction: vectorDatum,
  conformation,
});
/** With `on` alone it is a wall. Where two overlap, the later one holds. */
export type FlowBoundary = is.Infer<typeof aBoundary>;

const aThermalBoundary = is.record('key of a thermal boundary', {
  on: is.text,
  /** It is not multiplied by the load factor. */
  temperature: scalarDatum,
  flux: scalarDatum,
});
export type ThermalBoundary = is.Infer<typeof aThermalBoundary>;

export const heatOptions = is.record('option of heat', {
  conductivity: aLaw,
  /** Per volume: the density times the specific heat. */
  capacity: is.number,
  /** Whether viscous work heats the fluid; it does by default. */
  dissipation: is.optional(is.boolean),
  /** The flow's `temperature` by default. */
  initial: initialValue,
  /** An earlier spelling of the supports with a temperature and the loads with a flux. */
  boundaries: is.optional(is.list(aThermalBoundary)),
  /** An earlier spelling of a load with a source. */
  source: scalarDatum,
});
export type Heat = is.Infer<typeof heatOptions>;

type NodeMotion = (X: number[], at: Instant<FlowParameters>) => readonly number[];
type MeshMotion = (at: Instant<FlowParameters>) => ArrayLike<number>;

/** For some groups, where a node is that starts at X; or all coordinates of the mesh, node by node. */
export type Motion = Record<string, NodeMotion> | MeshMotion;

const aSlidingWall = is.record('key of a sliding wall', {
  on: is.text,
  velocity: vectorDatum,
  /** It is not multiplied by the load factor. */
  temperature: scalarDatum,
});
/** The wall that the uncovered part of a sliding group is. By default it is at rest and adiabatic. */
export type SlidingWall = is.Infer<typeof aSlidingWall>;

export const NO_SLIDING_GROUPS = 'A sliding interface needs a list of groups, in "on".';

const slidingOptions = is.record('option of sliding', {
  /** Groups of facets. Each facet is tied to those among them that face it. */
  on: is.list(is.text),
  walls: is.optional(is.list(aSlidingWall)),
  /** Nitsche's α; 30 by default. */
  penalty: is.optional(is.labelled('The penalty', is.positive)),
});
export type Sliding = is.Infer<typeof slidingOptions>;

export const flowOptions = is.record('option of a flow', {
  velocity: aSpace,
  pressure: aSpace,
  /** A viscosity or a viscoelastic law. */
  fluid: aLaw,
  /** Without it the flow is creeping. */
  density: is.optional(is.number),
  /** For a viscosity law; 300 K by default. */
  temperature: is.optional(is.number),
  /** Held velocities and temperatures. The rest of the boundary is free of traction, and adiabatic. */
  supports: is.optional(is.list(aSupport)),
  loads: is.optional(is.list(aLoad)),
  /** Where the pressure of an enclosed flow is zero: on average, or at a point. */
  gauge: is.optional(is.either(is.choice('gauge', ['mean']), is.vector())),
  /** `'laplace'` takes η ∇u for 2η D, which makes a free boundary the do-nothing outlet. */
  form: is.optional(is.choice('form', ['stress', 'laplace'])),
  /** `'frozen'` leaves the change of the stabilisation's weights out of the Jacobian. */
  stabilisation: is.optional(is.choice('stabilisation', ['none', 'full', 'frozen'])),
  /** Makes it a problem in time, stepped by the θ-scheme. */
  theta: is.optional(is.number),
  /** The velocity at the start. */
  initial: initialValue,
  /** Makes the temperature a field, on the velocity's space. */
  heat: is.optional(heatOptions),
  /** Moves the mesh. A flow in time is then in arbitrary Lagrangian–Eulerian form. */
  motion: is.optional<Motion>(is.either(is.callback<MeshMotion>(), is.dictionary(is.callback<NodeMotion>()))),
  /** Ties parts of the mesh that do not share their nodes. */
  sliding: is.optional<Sliding>({ ...slidingOptions, hint: () => NO_SLIDING_GROUPS }),
  /** Further parameters of the problem. */
  parameters: is.optional(is.dictionary(is.anything<number>())),
  /** Further terms of the problem, which checks them. */
  terms: is.optional(is.list(is.anything<Term<FlowFields, FlowParameters>>())),
  rule: is.optional(aRule),
  /** An earlier spelling of `supports`, and of the loads with a traction. */
  boundaries: is.optional(is.list(aBoundary)),
  /** An earlier spelling of a load with a `bodyForce`. */
  force: vectorDatum,
});

/** A fluid with its spaces, supports and loads. */
export type FlowOptions = is.Infer<typeof flowOptions>;
