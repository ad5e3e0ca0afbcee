export {
  grad,
  hessian,
  hvp,
  jacobian,
  jvp,
  valueAndGrad,
  vjp,
  type DerivativeOptions,
} from '../transforms/derivatives.js';
export { InputError, SolveError } from '../transforms/errors.js';
export { constant } from '../transforms/intrinsics.js';
export * from '../transforms/math/tensor.js';
