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
export { InputError, InterruptedError, SolveError, TooLargeError } from '../transforms/errors.js';
export { constant } from '../transforms/intrinsics.js';
export * from '../transforms/math/tensor.js';
export { isotropic } from '../transforms/math/isotropic.js';
export { solveLocal, type SolveLocalOptions } from '../transforms/math/solve-local.js';
export { checkDerivatives, type CheckOptions, type DerivativeCheck } from '../transforms/verify/check.js';
export { cholesky } from '../transforms/math/cholesky.js';
export { eigensystem } from '../transforms/math/eigenpairs.js';
export { interpolate } from '../transforms/math/interpolate.js';
export { polar, svd } from '../transforms/math/singular.js';
export { erf, lgamma } from '../transforms/math/special.js';
export { spectral } from '../transforms/math/tensor-function.js';
export { expm } from '../transforms/math/exponential.js';
export { logm, sqrtm } from '../transforms/math/spectral.js';
export * from '../transforms/math/rotations.js';
export { withDerivative } from '../transforms/math/with-derivative.js';
