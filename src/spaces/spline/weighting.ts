import { parametersAt, weightAt } from '../../geometry/spline/evaluate.js';
import type { Interface } from '../../geometry/spline/interfaces.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { boundaryOf } from '../../geometry/spline/sides.js';
import type { SplineDomain } from './types.js';

/**
 * A common factor in a patch's weights leaves its shape alone. These factors make the weight function continuous
 * along a spanning tree of the interfaces; around a loop that can be impossible.
 */
export function matchWeights(patches: Patch[], interfaces: Interface[]): SplineDomain['weighting'] {
  if (!patches.some(({ weights }) => weights)) return { scales: patches.map(() => 1), jumps: [] };
  const neighbours = patches.map((): { patch: number; ratio: number }[] => []);
  const ratios = interfaces.map(({ sides }) => {
    const [a, b] = sides
      .map(({ patch, side }) => boundaryOf(patches[patch], side))
      .map((shape) => weightAt(shape, parametersAt(shape, [0.5, 0.5])));
    neighbours[sides[0].patch].push({ patch: sides[1].patch, ratio: a / b });
    neighbours[sides[1].patch].push({ patch: sides[0].patch, ratio: b / a });
    return a / b;
  });
  const scales = patches.map(() => 0);
  patches.forEach((_, start) => {
    if (scales[start]) return;
    scales[start] = 1;
    const queue = [start];
    for (const k of queue)
      for (const { patch, ratio } of neighbours[k]) {
        if (scales[patch]) continue;
        scales[patch] = scales[k] * (Math.abs(ratio - 1) < 1e-14 ? 1 : ratio);
        queue.push(patch);
      }
  });
  const jumps = interfaces.filter(
    ({ sides: [a, b] }, k) => Math.abs((scales[a.patch] * ratios[k]) / scales[b.patch] - 1) > 1e-7,
  );
  return { scales, jumps };
}
