// Heat that a flow carries and makes: Helmig, Key, Behr and Elgeti, equations 21 and 25.
import { parametersOf } from '../../../laws/parameters.js';
import type { Conductivity, Viscosity } from '../../../laws/transport.js';
import { grad } from '../../../transforms/derivatives.js';
import { dot, trace } from '../../../transforms/math/tensor.js';
import type { Instant, Prescribed, Term } from '../../assembly/terms.js';
import { carrier, metricOf, type Model, rateOf, shearRateSquared, stabilising, viscosityAt, weight } from './model.js';
import type { FlowFields, FlowParameters, GivenNumber, Heat } from './options.js';

/** The law's parameters go by this prefix, as a viscosity may have others of the same names. */
const PREFIX = 'conductivity.';

export const heatParameters = ({ conductivity, capacity }: Heat): FlowParameters => ({
  capacity,
  ...Object.fromEntries(Object.entries(conductivity.parameters).map(([name, value]) => [PREFIX + name, value])),
});

const ownOf = ({ conductivity }: Heat, parameters: FlowParameters): FlowParameters =>
  Object.fromEntries(Object.keys(conductivity.parameters).map((name) => [name, parameters[PREFIX + name]]));

export const checkHeatParameters = (heat: Heat, parameters: FlowParameters): void =>
  void parametersOf(heat.conductivity as Conductivity, ownOf(heat, parameters));

export const conductivityAt = (heat: Heat, T: number, { parameters }: Instant<FlowParameters>): number =>
  (heat.conductivity as Conductivity).conductivity(T, ownOf(heat, parameters));

export const numberOf = (given: GivenNumber, x: number[], at: Instant<FlowParameters>): number =>
  typeof given === 'function' ? given(x, at) : given;

/** c DT/Dt − ∇·(k ∇T) = η γ̇² + source, with streamline upwinding. */
export function heatTerms(
  fluid: Viscosity,
  heat: Heat,
  model: Model,
  rule: Term['rule'],
): Term<FlowFields, FlowParameters>[] {
  const { dissipation = true, source = 0, boundaries } = heat;
  const bulk: Term<FlowFields, FlowParameters> = {
    name: 'heat',
    rule,
    weak(fields, { T: v }, at) {
      const { T, u } = fields;
      const { capacity } = at.parameters;
      const law = (temperature: number): number => conductivityAt(heat, temperature, at);
      const a = carrier(model, fields);
      const k = law(T.value);
      const made = dissipation ? viscosityAt(fluid, model, fields, at) * shearRateSquared(u) : 0;
      const stored = capacity * (dot(a, T.grad) + (model.unsteady ? rateOf(T) : 0));
      const unbalanced = stored - made - at.load * numberOf(source, at.x, at);

      const conducted = k * trace(T.hess) + grad(law)(T.value) * dot(T.grad, T.grad);
      const wind = a.map((component) => weight(model, component));
      const { tau } = stabilising(model, metricOf(at.geometry), { c: capacity, a: wind, k: weight(model, k) }, at.dt);
      return (
        k * dot(T.grad, v.grad) + unbalanced * v.value + tau * capacity * dot(wind, v.grad) * (unbalanced - conducted)
      );
    },
  };
  const fluxes = boundaries.flatMap(({ on, flux }): (typeof bulk)[] =>
    flux === undefined ? [] : [{ on, weak: (_, { T: v }, at) => -at.load * numberOf(flux, at.x, at) * v.value }],
  );
  return [bulk, ...fluxes];
}

export const heldTemperatures = ({ boundaries }: Heat): Prescribed<FlowParameters>[] =>
  boundaries.flatMap(({ on, temperature }): Prescribed<FlowParameters>[] =>
    temperature === undefined ? [] : [{ field: 'T', on, value: (x, at) => numberOf(temperature, x, at) }],
  );
