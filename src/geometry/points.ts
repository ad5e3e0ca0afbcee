export const dot = (a: number[], b: number[]): number => a.reduce((sum, x, i) => sum + x * b[i], 0);

export const distance = (a: number[], b: number[]): number =>
  Math.sqrt(a.reduce((sum, x, i) => sum + (x - b[i]) ** 2, 0));

export interface Bounds {
  low: number[];
  high: number[];
}

export function bounds(points: number[][]): Bounds {
  const low = [...points[0]];
  const high = [...low];
  for (const x of points)
    for (let i = 0; i < x.length; i++) {
      low[i] = Math.min(low[i], x[i]);
      high[i] = Math.max(high[i], x[i]);
    }
  return { low, high };
}

/** The diagonal of the bounding box. */
export function extent(points: number[][]): number {
  const { low, high } = bounds(points);
  return distance(low, high);
}

export function distanceToBounds({ low, high }: Bounds, x: number[]): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += Math.max(low[i] - x[i], x[i] - high[i], 0) ** 2;
  return Math.sqrt(sum);
}

/** A point as messages show it, to six digits. */
export const formatPoint = (x: ArrayLike<number>): string =>
  `(${Array.from(x, (value) => Number(value.toPrecision(6))).join(', ')})`;

/** The cross product of two plane vectors. */
export const wedge = (a: number[], b: number[]): number => a[0] * b[1] - a[1] * b[0];
