// Runs whose first steps the first release has stored, in checkpoints beside this file.
import { arcLength, lagrange, lineMesh, problem } from 'pistou/fem';
import { vonMisesFinite } from 'pistou/laws';
import { barMesh, pulled } from '../solid/necking.js';

const arch = problem({
  fields: { u: { space: lagrange(lineMesh({ divisions: 1 })) } },
  terms: [
    {
      weak: ({ u }, { u: v }, { load }) =>
        (u.value * (u.value - 1) * (u.value - 2) - 0.528 * load) * v.value + u.grad[0] * v.grad[0],
    },
  ],
});

/** It passes two limit points, and ends at u = 2.2. */
export const path = (options) => arcLength(arch, { steps: 2, ...options });

/** One step, to just past yield, or two. */
export const mixedBar = (steps) =>
  pulled(barMesh('quad9', [1, 2]), vonMisesFinite, { load: 0.005 * steps, duration: steps, steps });
