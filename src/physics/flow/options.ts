// How a flow is described.
import type { Law } from '../../../laws/law.js';
import type { Field, FieldsAt, Instant, Point, Term } from '../../assembly/terms.js';
import type { Rule, Space } from '../../spaces/space.js';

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

/** A constant or a function of position. Both are multiplied by the load factor. */
export type Given = readonly number[] | ((x: number[], at: Instant<FlowParameters>) => readonly number[]);

export type GivenNumber = number | ((x: number[], at: Instant<FlowParameters>) => number);

/** With `on` alone it is a wall. Where two overlap, the later one holds. */
export interface FlowBoundary {
  on: string;
  velocity?: Given;
  /** The components of the velocity that are held; all by default. */
  components?: readonly number[];
  /** The axis at right angles to a plane of symmetry. */
  symmetry?: number;
  traction?: Given;
  /** Of the polymer that flows in: that of steady flow with the gradient of `velocity`, or that of rest. */
  conformation?: 'developed' | 'relaxed';
}

/** Makes the temperature a field, on the velocity's space. Sources and fluxes are multiplied by the load factor. */
export interface Heat {
  conductivity: Law;
  /** Per volume: the density times the specific heat. */
  capacity: number;
  /** A temperature, or the heat that flows in per area. Elsewhere no heat is conducted. */
  boundaries: readonly { on: string; temperature?: GivenNumber; flux?: GivenNumber }[];
  /** Whether viscous work heats the fluid; it does by default. */
  dissipation?: boolean;
  /** Per volume. */
  source?: GivenNumber;
  /** The flow's `temperature` by default. */
  initial?: Field['initial'];
}

/** For some groups, where a node is that starts at X; or all coordinates of the mesh, node by node. */
export type Motion =
  | Record<string, (X: number[], at: Instant<FlowParameters>) => readonly number[]>
  | ((at: Instant<FlowParameters>) => ArrayLike<number>);

/** The wall that the uncovered part of a sliding group is. By default it is at rest and adiabatic. */
export interface SlidingWall {
  on: string;
  velocity?: Given;
  temperature?: GivenNumber;
}

export interface Sliding {
  /** Groups of facets. Each facet is tied to those among them that face it. */
  on: readonly string[];
  walls?: readonly SlidingWall[];
  /** Nitsche's α; 30 by default. */
  penalty?: number;
}

/** A fluid with its spaces and boundaries. */
export interface FlowOptions {
  velocity: Space;
  pressure: Space;
  /** A viscosity or a viscoelastic law. */
  fluid: Law;
  /** Without it the flow is creeping. */
  density?: number;
  /** For a viscosity law; 300 K by default. */
  temperature?: number;
  boundaries: readonly FlowBoundary[];
  /** Per volume. */
  force?: Given;
  /** Where the pressure of an enclosed flow is zero: on average, or at a point. */
  gauge?: 'mean' | readonly number[];
  /** `'laplace'` takes η ∇u for 2η D, which makes a free boundary the do-nothing outlet. */
  form?: 'stress' | 'laplace';
  /** `'frozen'` leaves the change of the stabilisation's weights out of the Jacobian. */
  stabilisation?: 'none' | 'full' | 'frozen';
  /** Makes it a problem in time, stepped by the θ-scheme. */
  theta?: number;
  initial?: Field['initial'];
  heat?: Heat;
  /** Moves the mesh. A flow in time is then in arbitrary Lagrangian–Eulerian form. */
  motion?: Motion;
  /** Ties parts of the mesh that do not share their nodes. */
  sliding?: Sliding;
  /** Further parameters and terms. */
  parameters?: FlowParameters;
  terms?: readonly Term<FlowFields, FlowParameters>[];
  rule?: Rule;
}

/** The value of boundary data or a force, under the load factor. */
export const valueOf = (given: Given, x: number[], at: Instant<FlowParameters>): number[] =>
  (typeof given === 'function' ? given(x, at) : given).map((value) => at.load * value);
