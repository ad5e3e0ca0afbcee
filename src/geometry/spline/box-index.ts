import { memo } from '../../../transforms/memo.js';
import { combinations, product, range } from '../grid.js';
import { type Bounds, distance, distanceToBounds } from '../points.js';

/** Finds the boxes within `reach` of a point, ascending, through a grid whose bins are as large as a typical box. */
export function boxIndex(boxes: Bounds[], reach: number): (x: number[]) => number[] {
  const width = boxes.reduce((sum, { low, high }) => sum + distance(low, high) / boxes.length, 8 * reach);
  const bin = (value: number) => Math.floor(value / width);
  const bins = new Map<string, number[]>();
  const large: number[] = [];
  boxes.forEach(({ low, high }, k) => {
    const firsts = low.map((value) => bin(value - reach));
    const counts = high.map((value, i) => bin(value + reach) - firsts[i] + 1);
    if (product(counts) > 64) {
      large.push(k);
      return;
    }
    for (const key of combinations(counts.map((n, i) => range(n).map((j) => firsts[i] + j))).map(String))
      memo(bins, key, () => []).push(k);
  });
  return (x) =>
    [...(bins.get(String(x.map(bin))) ?? []), ...large]
      .filter((k) => distanceToBounds(boxes[k], x) <= reach)
      .sort((a, b) => a - b);
}
