import { InputError } from '../errors.js';
import { lengthOf, type ReadonlyVector, requireNumber } from './shape.js';

/**
 * The piecewise linear function through the points (xs[i], ys[i]), level beyond its ends. `xs` must ascend. At a point
 * of the table, the slope is that of the piece to its right.
 */
export function interpolate(xs: ReadonlyVector, ys: ReadonlyVector, x: number): number {
  const n = lengthOf('interpolate', xs);
  if (n === 0 || lengthOf('interpolate', ys) !== n)
    throw new InputError(`interpolate needs as many ys as xs, and at least one; it has ${ys.length} and ${n}.`);
  requireNumber('interpolate', x);
  if (n === 1) return ys[0];

  // One pass checks the order and picks the piece. No index depends on x, which keeps both lanes of a kernel busy.
  let left = xs[0];
  let right = xs[1];
  let low = ys[0];
  let high = ys[1];
  for (let i = 0; i < n - 1; i++) {
    if (!(xs[i] < xs[i + 1]))
      throw new InputError(`interpolate needs ascending xs, but ${xs[i + 1]} follows ${xs[i]}.`);
    if (i > 0 && x >= xs[i]) {
      left = xs[i];
      right = xs[i + 1];
      low = ys[i];
      high = ys[i + 1];
    }
  }
  if (x < xs[0]) return ys[0];
  if (x >= xs[n - 1]) return ys[n - 1];
  return low + (x - left) * ((high - low) / (right - left));
}
