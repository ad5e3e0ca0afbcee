// The weak forms of incompressible flow. The equation of continuity has the sign that makes Stokes flow symmetric.
import type { Viscosity } from '../../../laws/transport.js';
import { componentsOf, tensorOf, type Viscoelastic } from '../../../laws/viscoelastic.js';
import { grad, jacobian } from '../../../transforms/derivatives.js';
import { constant } from '../../../transforms/intrinsics.js';
import { add, ddot, dot, matvec, scale, subtract, sym, trace } from '../../../transforms/math/tensor.js';
import type { VectorAt } from '../../assembly/terms.js';
import { stretching } from './conformation.js';
import { type FlowAt, type FlowPoint, type Given, valueOf } from './options.js';

export interface Model {
  inertia: boolean;
  unsteady: boolean;
  laplace: boolean;
  stabilisation: 'none' | 'full' | 'frozen';
  /** Of the velocity. */
  degree: number;
  force?: Given;
}

type Weak = (fields: FlowAt, tests: FlowAt, at: FlowPoint) => number;

const laplacian = ({ hess }: VectorAt): number[] => hess.map((H) => trace(H));

/** The rate of a field as a particle sees it. */
function following({ unsteady }: Model, field: VectorAt, velocity: number[]): number[] {
  const carried = matvec(field.grad, velocity);
  return unsteady ? add(carried, (field as VectorAt & { rate: VectorAt }).rate.value) : carried;
}

/** ρ Du/Dt − b */
function unbalanced(model: Model, u: VectorAt, at: FlowPoint): number[] {
  const inertia = model.inertia ? scale(at.parameters.density, following(model, u, u.value)) : u.value.map(() => 0);
  return model.force ? subtract(inertia, valueOf(model.force, at.x, at)) : inertia;
}

function galerkin(model: Model, eta: number, { u, p }: FlowAt, { u: v, p: q }: FlowAt, at: FlowPoint): number {
  const viscous = model.laplace ? ddot(u.grad, v.grad) : 2 * ddot(sym(u.grad), v.grad);
  return eta * viscous + dot(unbalanced(model, u, at), v.value) - p.value * trace(v.grad) - q.value * trace(u.grad);
}

/** A weight of the stabilisation. */
const weight = ({ stabilisation }: Model, x: number): number => (stabilisation === 'frozen' ? constant(x) : x);

/** The element's size h, the factor τ of the momentum residual, and its SUPG and PSPG test function. */
function upwinding(model: Model, eta: number, { u }: FlowAt, { u: v, p: q }: FlowAt, at: FlowPoint) {
  const h = Math.abs(at.jacobian) ** (1 / at.x.length);
  const a = u.value.map((component) => weight(model, component));
  const rho = model.inertia ? at.parameters.density : 0;
  // The viscous limit is h²/(314 η) at degree 2, and follows the inverse inequality to other degrees.
  const viscous = (314 * (model.degree / 2) ** 4 * weight(model, eta)) / h ** 2;
  const tau = 1 / Math.sqrt(viscous ** 2 + ((2 * model.degree * rho) / h) ** 2 * dot(a, a));
  return { h, a, tau, test: subtract(scale(rho, matvec(v.grad, a)), q.grad) };
}

/** A generalised Newtonian fluid. */
export const viscousForm =
  ({ viscosity }: Viscosity, model: Model): Weak =>
  (fields, tests, at) => {
    const { u, p } = fields;
    const D = sym(u.grad);
    const law = (shearRateSquared: number): number =>
      viscosity(shearRateSquared, at.parameters.temperature, at.parameters);
    const eta = law(2 * ddot(D, D));
    const plain = galerkin(model, eta, fields, tests, at);
    if (model.stabilisation === 'none') return plain;

    // ∇·(2η D) = η Δu + 2 D ∇η, as ∇·u = 0
    const { hess } = u;
    const steepening = at.x.map((_, k) => 4 * D.reduce((sum, row, i) => sum + dot(row, hess[i][k]), 0));
    const viscous = add(scale(eta, laplacian(u)), scale(2 * grad(law)(2 * ddot(D, D)), matvec(D, steepening)));
    const { tau, test } = upwinding(model, eta, fields, tests, at);
    return plain + tau * dot(test, subtract(add(unbalanced(model, u, at), p.grad), viscous));
  };

/** ∇·A in the plane, from the gradients of A's components. */
const divergence = (slopes: number[][]): number[] => [slopes[0][0] + slopes[1][1], slopes[1][0] + slopes[2][1]];

/** Log-conformation flow, with least squares on the momentum and streamline upwinding of Ψ. */
export const viscoelasticForm =
  ({ polymer }: Viscoelastic, model: Model): Weak =>
  (fields, tests, at) => {
    const [{ u, p, Psi }, { u: v, Psi: Phi }] = [fields, tests];
    const { etaS, etaP, lambda } = at.parameters;
    const { stress, relaxation } = polymer(tensorOf(Psi.value), at.parameters);
    const T = stress.slice(0, 2).map((row) => row.slice(0, 2));
    const { h, a, tau, test } = upwinding(model, etaS + etaP, fields, tests, at);

    const stressNear = (dx: number[]): number[] =>
      componentsOf(polymer(tensorOf(add(Psi.value, matvec(Psi.grad, dx))), at.parameters).stress);
    const internal = add(scale(etaS, laplacian(u)), divergence(jacobian(stressNear)([0, 0])));
    const momentum = subtract(add(unbalanced(model, u, at), p.grad), internal);
    const adjoint = add(test, subtract(scale(etaS, laplacian(v)), scale(etaP / lambda, divergence(Phi.grad))));

    const evolution = subtract(
      add(following(model, Psi, u.value), componentsOf(relaxation)),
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
