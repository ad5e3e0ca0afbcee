// The kinds of law that give one transport coefficient.
import { described, type Description, type Values } from './parameters.js';

export interface ViscosityDefinition<P extends Values> extends Description<P> {
  /** Takes γ̇² = 2 D : D, which unlike γ̇ has derivatives at rest, and the absolute temperature. */
  viscosity(shearRateSquared: number, T: number, p: P): number;
}

export interface ConductivityDefinition<P extends Values> extends Description<P> {
  conductivity(T: number, p: P): number;
}

export type Viscosity<P extends Values = Values> = { kind: 'viscosity'; name: string } & ViscosityDefinition<P>;
export type Conductivity<P extends Values = Values> = {
  kind: 'conductivity';
  name: string;
} & ConductivityDefinition<P>;

/** A generalised Newtonian fluid. */
export const viscosity = <P extends Values>(definition: ViscosityDefinition<P>): Viscosity<P> =>
  described('viscosity', definition, 'viscosity');

/** An isotropic conductor of heat. */
export const conductivity = <P extends Values>(definition: ConductivityDefinition<P>): Conductivity<P> =>
  described('conductivity', definition, 'conductivity');
