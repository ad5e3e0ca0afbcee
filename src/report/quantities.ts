const componentNames: Record<number, string[]> = {
  1: [],
  2: ['x', 'y'],
  3: ['x', 'y', 'z'],
  6: ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'],
};

/** The scalars that can colour a field: its magnitude, then its components. A scalar field has itself alone. */
export const quantityNames = (components: number): string[] => [
  components === 1 ? 'value' : 'magnitude',
  ...(componentNames[components] ?? Array.from({ length: components }, (_, c) => String(c + 1))),
];

/** The scalar at position `which` of `quantityNames`. A symmetric tensor's magnitude is √(A : A). */
export function quantity(values: Float64Array, components: number, point: number, which: number): number {
  const at = point * components;
  if (components === 1) return values[at];
  if (which > 0) return values[at + which - 1];
  let sum = 0;
  for (let c = 0; c < components; c++) sum += (components === 6 && c >= 3 ? 2 : 1) * values[at + c] ** 2;
  return Math.sqrt(sum);
}

/** The least and greatest finite value; `null` where there is none. */
export type Range = [number, number] | null;

export function rangeOf(values: Float64Array, components: number, nodes: Int32Array, which: number): Range {
  let low = Infinity;
  let high = -Infinity;
  for (let i = 0; i < nodes.length; i++) {
    const value = quantity(values, components, nodes[i], which);
    if (!Number.isFinite(value)) continue;
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : null;
}

export const union = (ranges: Range[]): Range =>
  ranges.reduce((a, b) => (a && b ? [Math.min(a[0], b[0]), Math.max(a[1], b[1])] : (a ?? b)), null);
