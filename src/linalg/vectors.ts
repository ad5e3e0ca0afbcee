export function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** The largest magnitude; NaN if any entry is. */
export function maxNorm(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

/** The Euclidean norm, also where the squares would overflow or vanish. */
export function norm(x: Float64Array): number {
  const squares = dot(x, x);
  if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares);
  const largest = maxNorm(x);
  if (!(largest > 0 && largest < Infinity)) return largest;
  const unit = x.map((value) => value / largest);
  return largest * Math.sqrt(dot(unit, unit));
}

/** y += a x */
export function axpy(a: number, x: Float64Array, y: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) y[i] += a * x[i];
  return y;
}

/** x *= a */
export function scale(a: number, x: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) x[i] *= a;
  return x;
}

/** The entrywise product, as a new vector. */
export function times(x: Float64Array, y: Float64Array): Float64Array {
  const product = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) product[i] = x[i] * y[i];
  return product;
}
