// SQP and Lagrangian methods meet curved constraints only in the limit. A run that stops early is brought back to them.
import { Matrix, pseudoInverse } from 'ml-matrix';
import { axpy, dot } from '../../linalg/vectors.js';
import type { Scaling } from './scaling.js';
import type { Search, Trial } from './search.js';

const MAX_SOLVES = 5;

/** The shortest step that meets the linearised conditions. Variables that it would take past a bound are held. */
function projected(
  { conditions }: Search,
  { lower, upper }: Scaling,
  { z, rows, conditions: values }: Trial,
): Float64Array {
  const active = [...conditions.keys()].filter((k) => conditions[k].equality || values[k] > -1e-9);
  const A = active.map((k) => rows![k + 1].slice());
  for (;;) {
    const gram = new Matrix(A.map((a) => A.map((b) => dot(a, b))));
    const multipliers = pseudoInverse(gram, 1e-12).mmul(Matrix.columnVector(active.map((k) => values[k])));
    const next = A.reduce<Float64Array>((sum, row, i) => axpy(-multipliers.get(i, 0), row, sum), z.slice());
    const outside = [...z.keys()].filter((j) => next[j] !== z[j] && (next[j] < lower[j] || next[j] > upper[j]));
    if (!outside.length) return next;
    for (const row of A) for (const j of outside) row[j] = 0;
  }
}

export function restore(search: Search, scaling: Scaling, from: Trial): void {
  let trial = search.at(from.z, true);
  for (let k = 0; k < MAX_SOLVES && trial && !search.isFeasible(trial); k++)
    trial = search.at(projected(search, scaling, trial), true);
}
