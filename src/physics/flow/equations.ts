// The weak forms of incompressible flow. The equation of continuity has the sign that makes Stokes flow symmetric.
import type { Viscosity } from '../../../laws/transport.js';
import { componentsOf, tensorOf, type Viscoelastic } from '../../../laws/viscoelastic.js';
import { grad, jacobian } from '../../../transforms/derivatives.js';
import { add, ddot, dot, identity, matvec, scale, subtract, sym, trace } from '../../../transforms/math/tensor.js';
import type { ScalarAt, VectorAt } from '../../assembly/terms.js';
import { scaledVector } from '../conditions.js';
import { stretching } from './conformation.js';
import {
  convectiveVelocity,
  metricOf,
  type Model,
  rateOf,
  shearRateSquared,
  stabilisationParameters,
  temperatureAt,
  viscosityAt,
  type Weak,
  stabilisationWeight,
} from './model.js';
import type { FlowAt, FlowPoint } from './options.js';

const laplacian = ({ hess }: VectorAt): number[] => hess.map((H) => trace(H));

/** The rate of a field as a particle sees it. */
function materialDerivative(model: Model, field: VectorAt, fields: FlowAt): number[] {
  const convection = matvec(field.grad, convectiveVelocity(model, fields));
  return model.unsteady ? add(convection, rateOf(field)) : convection;
}

/** The inertia less the body force, ρ Du/Dt − b. */
function netInertia(model: Model, fields: FlowAt, at: FlowPoint): number[] {
  const { u } = fields;
  const inertia = model.inertia
    ? scale(at.parameters.density, materialDerivative(model, u, fields))
    : u.value.map(() => 0);
  return model.bodyForce ? subtract(inertia, scaledVector(model.bodyForce, at.x, at)) : inertia;
}

type VelocityAndPressure = { u: VectorAt; p: ScalarAt };

/** The Galerkin terms of momentum and mass, at a point with the viscosity `eta` and the `inertia` ρ Du/Dt − b. */
export function galerkin(
  { u, p }: VelocityAndPressure,
  { u: v, p: q }: VelocityAndPressure,
  { eta, inertia, laplace }: { eta: number; inertia: number[]; laplace: boolean },
): number {
  const viscous = laplace ? ddot(u.grad, v.grad) : 2 * ddot(sym(u.grad), v.grad);
  return eta * viscous + dot(inertia, v.value) - p.value * trace(v.grad) - q.value * trace(u.grad);
}

/** The velocity that the stabilisation sees, and the SUPG and PSPG test function. */
function upwinding(model: Model, fields: FlowAt, { u: v, p: q }: FlowAt, at: FlowPoint) {
  const a = convectiveVelocity(model, fields).map((component) => stabilisationWeight(model, component));
  const rho = model.inertia ? at.parameters.density : 0;
  return { a, rho, test: subtract(scale(rho, matvec(v.grad, a)), q.grad) };
}

/** A generalised Newtonian fluid. */
export const viscousForm =
  (fluid: Viscosity, model: Model): Weak =>
  (fields, tests, at) => {
    const { u, p } = fields;
    const eta = viscosityAt(fluid, model, fields, at);
    const inertia = netInertia(model, fields, at);
    const plain = galerkin(fields, tests, { eta, inertia, laplace: model.laplace });
    if (model.stabilisation === 'none') return plain;

    // ∇·(2η D) = η Δu + 2 D ∇η, as ∇·u = 0
    const D = sym(u.grad);
    const { hess } = u;
    const law = ([rate, T]: number[]): number => fluid.viscosity(rate, T, at.parameters);
    const [byRate, byTemperature] = grad(law)([shearRateSquared(u), temperatureAt(model, fields, at)]);
    const fromShear = at.x.map((_, k) => 4 * byRate * D.reduce((sum, row, i) => sum + dot(row, hess[i][k]), 0));
    const viscosityGradient = model.thermal ? add(fromShear, scale(byTemperature, fields.T.grad)) : fromShear;
    const viscous = add(scale(eta, laplacian(u)), scale(2, matvec(D, viscosityGradient)));
    const { a, rho, test } = upwinding(model, fields, tests, at);
    const transport = { c: rho, a, k: stabilisationWeight(model, eta) };
    const { tau, gradDiv } = stabilisationParameters(model, metricOf(at.geometry), transport, at.dt);
    const momentum = subtract(add(inertia, p.grad), viscous);
    return plain + tau * dot(test, momentum) + gradDiv * trace(u.grad) * trace(tests.u.grad);
  };

/** ∇·A in the plane, from the gradients of A's components. */
const divergence = (slopes: number[][]): number[] => [slopes[0][0] + slopes[1][1], slopes[1][0] + slopes[2][1]];

/** Log-conformation flow, with least squares on the momentum and streamline upwinding of Ψ. */
export const viscoelasticForm =
  ({ polymer }: Viscoelastic, model: Model): Weak =>
  (fields, tests, at) => {
    const { u, p, Psi } = fields;
    const { u: v, Psi: Phi } = tests;
    const { etaS, etaP, lambda } = at.parameters;
    const { stress, relaxation } = polymer(tensorOf(Psi.value), at.parameters);
    const T = stress.slice(0, 2).map((row) => row.slice(0, 2));
    const { a, rho, test } = upwinding(model, fields, tests, at);
    // One size h stands for all directions.
    const h = Math.sqrt(Math.abs(at.jacobian));
    const metric = scale(1 / h ** 2, identity(2));
    const transport = { c: rho, a, k: stabilisationWeight(model, etaS + etaP) };
    const { tau } = stabilisationParameters(model, metric, transport, at.dt);

    const stressNear = (dx: number[]): number[] =>
      componentsOf(polymer(tensorOf(add(Psi.value, matvec(Psi.grad, dx))), at.parameters).stress);
    const internal = add(scale(etaS, laplacian(u)), divergence(jacobian(stressNear)([0, 0])));
    const inertia = netInertia(model, fields, at);
    const momentum = subtract(add(inertia, p.grad), internal);
    const adjoint = add(test, subtract(scale(etaS, laplacian(v)), scale(etaP / lambda, divergence(Phi.grad))));

    const evolution = subtract(
      add(materialDerivative(model, Psi, fields), componentsOf(relaxation)),
      stretching(Psi.value, u.grad),
    );
    const tauPsi = 1 / Math.sqrt((4 * dot(a, a)) / h ** 2 + 1 / lambda ** 2);
    const upwind = add(Phi.value, scale(tauPsi, matvec(Phi.grad, a)));
    return (
      galerkin(fields, tests, { eta: etaS, inertia, laplace: model.laplace }) +
      ddot(T, v.grad) +
      tau * dot(adjoint, momentum) +
      (etaP / (2 * lambda)) * ddot(tensorOf(upwind), tensorOf(evolution))
    );
  };
