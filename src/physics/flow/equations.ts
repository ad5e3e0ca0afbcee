// The weak forms of incompressible flow. The equation of continuity has the sign that makes Stokes flow symmetric.
import type { Viscosity } from '../../../laws/transport.js';
import { componentsOf, tensorOf, type Viscoelastic } from '../../../laws/viscoelastic.js';
import { grad, jacobian } from '../../../transforms/derivatives.js';
import { add, ddot, dot, identity, matvec, scale, subtract, sym, trace } from '../../../transforms/math/tensor.js';
import type { VectorAt } from '../../assembly/terms.js';
import { stretching } from './conformation.js';
import {
  carrier,
  metricOf,
  type Model,
  rateOf,
  shearRateSquared,
  stabilising,
  temperatureAt,
  viscosityAt,
  type Weak,
  weight,
} from './model.js';
import { type FlowAt, type FlowPoint, valueOf } from './options.js';

const laplacian = ({ hess }: VectorAt): number[] => hess.map((H) => trace(H));

/** The rate of a field as a particle sees it. */
function following(model: Model, field: VectorAt, fields: FlowAt): number[] {
  const carried = matvec(field.grad, carrier(model, fields));
  return model.unsteady ? add(carried, rateOf(field)) : carried;
}

/** ρ Du/Dt − b */
function unbalanced(model: Model, fields: FlowAt, at: FlowPoint): number[] {
  const { u } = fields;
  const inertia = model.inertia ? scale(at.parameters.density, following(model, u, fields)) : u.value.map(() => 0);
  return model.force ? subtract(inertia, valueOf(model.force, at.x, at)) : inertia;
}

function galerkin(model: Model, eta: number, fields: FlowAt, { u: v, p: q }: FlowAt, at: FlowPoint): number {
  const { u, p } = fields;
  const viscous = model.laplace ? ddot(u.grad, v.grad) : 2 * ddot(sym(u.grad), v.grad);
  return (
    eta * viscous + dot(unbalanced(model, fields, at), v.value) - p.value * trace(v.grad) - q.value * trace(u.grad)
  );
}

/** The velocity that the stabilisation sees, and the SUPG and PSPG test function. */
function upwinding(model: Model, fields: FlowAt, { u: v, p: q }: FlowAt, at: FlowPoint) {
  const a = carrier(model, fields).map((component) => weight(model, component));
  const rho = model.inertia ? at.parameters.density : 0;
  return { a, rho, test: subtract(scale(rho, matvec(v.grad, a)), q.grad) };
}

/** A generalised Newtonian fluid. */
export const viscousForm =
  (fluid: Viscosity, model: Model): Weak =>
  (fields, tests, at) => {
    const { u, p } = fields;
    const eta = viscosityAt(fluid, model, fields, at);
    const plain = galerkin(model, eta, fields, tests, at);
    if (model.stabilisation === 'none') return plain;

    // ∇·(2η D) = η Δu + 2 D ∇η, as ∇·u = 0
    const D = sym(u.grad);
    const { hess } = u;
    const law = ([rate, T]: number[]): number => fluid.viscosity(rate, T, at.parameters);
    const [byRate, byTemperature] = grad(law)([shearRateSquared(u), temperatureAt(model, fields, at)]);
    const steepening = at.x.map((_, k) => 4 * byRate * D.reduce((sum, row, i) => sum + dot(row, hess[i][k]), 0));
    const thickening = model.thermal ? add(steepening, scale(byTemperature, fields.T.grad)) : steepening;
    const viscous = add(scale(eta, laplacian(u)), scale(2, matvec(D, thickening)));
    const { a, rho, test } = upwinding(model, fields, tests, at);
    const { tau, bulk } = stabilising(model, metricOf(at.geometry), { c: rho, a, k: weight(model, eta) }, at.dt);
    const momentum = subtract(add(unbalanced(model, fields, at), p.grad), viscous);
    return plain + tau * dot(test, momentum) + bulk * trace(u.grad) * trace(tests.u.grad);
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
    const { tau } = stabilising(
      model,
      scale(1 / h ** 2, identity(2)),
      { c: rho, a, k: weight(model, etaS + etaP) },
      at.dt,
    );

    const stressNear = (dx: number[]): number[] =>
      componentsOf(polymer(tensorOf(add(Psi.value, matvec(Psi.grad, dx))), at.parameters).stress);
    const internal = add(scale(etaS, laplacian(u)), divergence(jacobian(stressNear)([0, 0])));
    const momentum = subtract(add(unbalanced(model, fields, at), p.grad), internal);
    const adjoint = add(test, subtract(scale(etaS, laplacian(v)), scale(etaP / lambda, divergence(Phi.grad))));

    const evolution = subtract(
      add(following(model, Psi, fields), componentsOf(relaxation)),
      stretching(Psi.value, u.grad),
    );
    const tauPsi = 1 / Math.sqrt((4 * dot(a, a)) / h ** 2 + 1 / lambda ** 2);
    const upwind = add(Phi.value, scale(tauPsi, matvec(Phi.grad, a)));
    return (
      galerkin(model, etaS, fields, tests, at) +
      ddot(T, v.grad) +
      tau * dot(adjoint, momentum) +
      (etaP / (2 * lambda)) * ddot(tensorOf(upwind), tensorOf(evolution))
    );
  };
