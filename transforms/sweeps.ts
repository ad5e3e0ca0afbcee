// A Jacobian or Hessian too large for straight-line code, from products with unit vectors.
import { plainCopy } from './dual/trees.js';
import { asInstances, asRecords } from './frontend/instances.js';
import { flatten, layoutOf, unflatten } from './frontend/values/layout.js';
import type { Derivative } from './intrinsics.js';
import { chosenBy, indicesOf, type Wrt } from './wrt.js';

export type Call = (...args: unknown[]) => unknown;

/** Copies of the arguments, for a plain call of a function that may change them. */
export const copiesOf = (args: unknown[], wrt: Wrt): unknown[] =>
  args.map((arg, k) => (indicesOf(wrt).includes(k) ? asInstances(plainCopy(asRecords(arg))) : plainCopy(arg)));

/** `derived` compiles a derivative. */
export function bySweeps(derivative: Derivative, derived: (derivative: Derivative) => Call): Call {
  const { kind, wrt } = derivative;
  const f = kind === 'hessian' ? derived({ ...derivative, kind: 'jacobian' }) : (derivative.f as Call);
  const gradient = derived({ ...derivative, kind: 'grad' });
  const products = (g: Call): Call[] =>
    (['jvp', 'vjp'] as const).map((product) => derived({ ...derivative, kind: product, f: g }));
  const ofFunction = products(f);
  const ofGradient = products(gradient);
  return (...args) => {
    const scalar = typeof (derivative.f as Call)(...copiesOf(args, wrt)) === 'number';
    if (scalar && kind === 'jacobian') return gradient(...args);
    const x = layoutOf(asRecords(chosenBy(wrt, args)));
    const y = layoutOf((scalar ? gradient : f)(...copiesOf(args, wrt)));
    const byColumn = x.size <= 3 * y.size;
    const [seed, swept] = byColumn ? [x, y] : [y, x];
    const product = (scalar ? ofGradient : ofFunction)[byColumn ? 0 : 1];
    const sweeps = Array.from({ length: seed.size }, (_, j) => {
      const unit = unflatten(seed, (k) => Number(k === j));
      const result = product(unit, ...args);
      const flat = new Float64Array(swept.size);
      flatten(layoutOf(result), result, flat);
      return flat;
    });
    return unflatten(y, (i) => unflatten(x, (j) => (byColumn ? sweeps[j][i] : sweeps[i][j])));
  };
}
