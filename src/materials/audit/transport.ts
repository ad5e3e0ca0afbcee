// The audit of a viscosity or a conductivity. Either dissipates as long as it is positive.
import type { Values } from '../../../laws/parameters.js';
import type { Conductivity, Viscosity } from '../../../laws/transport.js';
import { valueAndGrad } from '../../../transforms/derivatives.js';
import { type Audit, derivativeVerdict, short, verdict } from './verdict.js';

const TEMPERATURES = [300, 450, 600];
const SHEAR_RATES = [0, 1e-3, 0.1, 10, 1e3];

export function auditTransport(law: Viscosity | Conductivity): Omit<Audit, 'ok'> {
  const { kind, parameters } = law;
  const own = law.kind === 'viscosity' ? law.viscosity : law.conductivity;
  const f = own as (...args: (number | Values)[]) => number;
  const trials = TEMPERATURES.flatMap((T) =>
    kind === 'viscosity'
      ? SHEAR_RATES.map((rate) => ({ label: `shear rate ${rate} at ${T} K`, at: [rate ** 2, T] }))
      : [{ label: `${T} K`, at: [T] }],
  );
  const slope = valueAndGrad(f);
  const finite = verdict(
    'finite values',
    trials,
    ({ at }) =>
      Object.values(slope(...at, parameters)).every(Number.isFinite)
        ? undefined
        : `The ${kind} or its slope is not finite. Add a small constant under a root or power of zero.`,
    () => `The ${kind} and its slope are finite.`,
  );
  if (!finite.ok) return { checks: [finite], warnings: [] };
  const derivatives = derivativeVerdict(f, trials, ({ at }) =>
    [...at, ...Object.keys(parameters).slice(0, 1)].map((_, wrt) => [[...at, parameters], { wrt, order: 1 }]),
  );
  const dissipation = verdict(
    'dissipation',
    trials,
    ({ at }) =>
      f(...at, parameters) >= 0 ? undefined : `Dissipation is negative: the ${kind} is ${short(f(...at, parameters))}.`,
    () => `The ${kind} is never negative.`,
  );
  // The shear stress η γ̇ rises while η + 2 γ̇² ∂η/∂γ̇² is positive.
  const falling = trials.find(({ at }) => {
    const { value, gradient } = slope(...at, parameters);
    return kind === 'viscosity' && value + 2 * at[0] * (gradient as number) < -1e-12 * value;
  });
  return {
    checks: [finite, derivatives, dissipation],
    warnings: falling ? [`The law loses stability: the shear stress falls at ${falling.label}.`] : [],
  };
}
