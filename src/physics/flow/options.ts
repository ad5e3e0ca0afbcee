// How a flow is described.
import type { Law } from '../../../laws/law.js';
import type { Field, FieldsAt, Instant, Point, Term } from '../../assembly/terms.js';
import type { Rule, Space } from '../../spaces/space.js';

/** The fluid's parameters, `density`, `temperature` and the user's own, side by side. */
export type FlowParameters = Record<string, number>;

/** `Psi` holds (Ψ₁₁, Ψ₁₂, Ψ₂₂) and perhaps Ψ₃₃; only a viscoelastic flow has it. */
export type FlowFields = { u: Field & { components: number }; p: Field; Psi: Field & { components: number } };
export type FlowAt = FieldsAt<FlowFields>;
export type FlowPoint = Point<FlowParameters>;

/** A constant or a function of position. Both are multiplied by the load factor. */
export type Given = readonly number[] | ((x: number[], at: Instant<FlowParameters>) => readonly number[]);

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
  /** Further parameters and terms. */
  parameters?: FlowParameters;
  terms?: readonly Term<FlowFields, FlowParameters>[];
  rule?: Rule;
}

/** The value of boundary data or a force, under the load factor. */
export const valueOf = (given: Given, x: number[], at: Instant<FlowParameters>): number[] =>
  (typeof given === 'function' ? given(x, at) : given).map((value) => at.load * value);
