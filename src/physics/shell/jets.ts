// Vector fields with their derivatives along a cell's coordinates, and the derivatives of anything made from them.
// The entries stand in the order of the assembler's scalar jets, but there is no arithmetic here: a derivative of a
// function of jets comes from differentiating that function.
import { jacobian } from '../../../transforms/derivatives.js';
import { factorial } from '../../../transforms/math/series.js';
import { jetTables, MAX_ORDER } from '../../assembly/jets.js';
import type { VectorAt } from '../../assembly/terms.js';
import { multiIndices } from '../../geometry/multi-index.js';

/** [derivative][component]: the value, then the derivatives 1, 2, 11, 12, 22, 111, … */
export type Jet = number[][];

const { lengths, raised } = jetTables(2);
const axesOf = multiIndices(2, MAX_ORDER).map(([i, j]): number[] => [...Array(i).fill(0), ...Array(j).fill(1)]);
const factorials = multiIndices(2, MAX_ORDER).map(([i, j]) => factorial(i) * factorial(j));

export const jetOf = (field: VectorAt, order: number): Jet =>
  axesOf.slice(0, lengths[order]).map((axes) => field.local(...axes));

export const truncated = (X: Jet, order: number): Jet => X.slice(0, lengths[order]);

/** The jet a small step away, one order shorter. */
const shifted = (X: Jet, step: number[]): Jet =>
  truncated(X, lengths.indexOf(X.length) - 1).map((value, m) =>
    value.map((own, c) => own + step[0] * X[raised[m][0]][c] + step[1] * X[raised[m][1]][c]),
  );

/** Σ_α ∂g[α]/∂ξ_α for two vectors g, which get jets one order shorter. */
export function divergence(g: (X: Jet, U: Jet) => number[][], X: Jet, U: Jet): number[] {
  const slopes = jacobian((step: number[]) => g(shifted(X, step), shifted(U, step)))([0, 0]);
  return slopes[0].map((first, c) => first[0] + slopes[1][c][1]);
}

/** The derivative of g along a direction in the cell's coordinates. It gets jets one order shorter. */
export function along<R>(g: (X: Jet, U: Jet) => R, direction: number[], X: Jet, U: Jet): R {
  const moved = (s: number): R => {
    const step = direction.map((d) => s * d);
    return g(shifted(X, step), shifted(U, step));
  };
  return jacobian(moved)(0) as R;
}

const taylor = (X: Jet, step: number[]): number[] =>
  X[0].map((_, c) =>
    X.reduce((sum, row, m) => sum + axesOf[m].reduce((term, axis) => term * step[axis], row[c] / factorials[m]), 0),
  );

type Nest = number | Nest[];

/** The jet of a function of two fields. */
export function composed(f: (x: number[], y: number[]) => number[], X: Jet, Y: Jet): Jet {
  const levels = [(step: number[]): Nest[] => f(taylor(X, step), taylor(Y, step))];
  for (let k = 0; lengths[k] < X.length; k++) levels.push(jacobian(levels[k] as (step: number[]) => number[]));
  const values = levels.map((level) => level([0, 0]));
  return X.map((_, m) =>
    values[axesOf[m].length].map(
      (own) => axesOf[m].reduce((part: Nest, axis) => (part as Nest[])[axis], own) as number,
    ),
  );
}
