// Heat that a flow carries and makes: Helmig, Key, Behr and Elgeti, equations 21 and 25.
import { parametersOf } from '../../../laws/parameters.js';
import type { Conductivity, Viscosity } from '../../../laws/transport.js';
import { grad } from '../../../transforms/derivatives.js';
import { dot, trace } from '../../../transforms/math/tensor.js';
import type { Instant, Prescribed, Term } from '../../assembly/terms.js';
import { datumAt } from '../conditions.js';
import type { Conditions } from './conditions.js';
import {
  convectiveVelocity,
  metricOf,
  type Model,
  rateOf,
  shearRateSquared,
  stabilisationParameters,
  viscosityAt,
  stabilisationWeight,
} from './model.js';
import type { FlowFields, FlowParameters, Heat } from './options.js';

/** The law's parameters go by this prefix, as a viscosity may have others of the same names. */
const PREFIX = 'conductivity.';

export const heatParameters = ({ conductivity, capacity }: Heat): FlowParameters => ({
  capacity,
  ...Object.fromEntries(Object.entries(conductivity.parameters).map(([name, value]) => [PREFIX + name, value])),
});

const conductivityParameters = ({ conductivity }: Heat, parameters: FlowParameters): FlowParameters =>
  Object.fromEntries(Object.keys(conductivity.parameters).map((name) => [name, parameters[PREFIX + name]]));

export function checkHeatParameters(heat: Heat, parameters: FlowParameters): void {
  parametersOf(heat.conductivity as Conductivity, conductivityParameters(heat, parameters));
}

export const conductivityAt = (heat: Heat, T: number, { parameters }: Instant<FlowParameters>): number =>
  (heat.conductivity as Conductivity).conductivity(T, conductivityParameters(heat, parameters));

/** c DT/Dt − ∇·(k ∇T) = η γ̇² + source, with streamline upwinding. */
export function heatTerms(
  fluid: Viscosity,
  heat: Heat,
  { source = 0, thermalBoundaries }: Conditions,
  model: Model,
  rule: Term['rule'],
): Term<FlowFields, FlowParameters>[] {
  const { dissipation = true } = heat;
  const inVolume: Term<FlowFields, FlowParameters> = {
    name: 'heat',
    rule,
    weak(fields, { T: v }, at) {
      const { T, u } = fields;
      const { capacity } = at.parameters;
      const law = (temperature: number): number => conductivityAt(heat, temperature, at);
      const a = convectiveVelocity(model, fields);
      const k = law(T.value);
      const dissipated = dissipation ? viscosityAt(fluid, model, fields, at) * shearRateSquared(u) : 0;
      const stored = capacity * (dot(a, T.grad) + (model.unsteady ? rateOf(T) : 0));
      const netStorage = stored - dissipated - at.load * datumAt(source, at.x, at);

      const conducted = k * trace(T.hess) + grad(law)(T.value) * dot(T.grad, T.grad);
      const convection = a.map((component) => stabilisationWeight(model, component));
      const transport = { c: capacity, a: convection, k: stabilisationWeight(model, k) };
      const { tau } = stabilisationParameters(model, metricOf(at.geometry), transport, at.dt);
      const upwinding = tau * capacity * dot(convection, v.grad) * (netStorage - conducted);
      return k * dot(T.grad, v.grad) + netStorage * v.value + upwinding;
    },
  };
  const fluxes = thermalBoundaries.flatMap(({ on, flux }): (typeof inVolume)[] =>
    flux === undefined ? [] : [{ on, weak: (_, { T: v }, at) => -at.load * datumAt(flux, at.x, at) * v.value }],
  );
  return [inVolume, ...fluxes];
}

export const heldTemperatures = ({ thermalBoundaries }: Conditions): Prescribed<FlowParameters>[] =>
  thermalBoundaries.flatMap(({ on, temperature }): Prescribed<FlowParameters>[] =>
    temperature === undefined ? [] : [{ field: 'T', on, value: (x, at) => datumAt(temperature, x, at) }],
  );
