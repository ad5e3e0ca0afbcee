import { truss } from 'pistou/physics';
import { randomStream } from '../../src/linalg/random.js';

export const bar = (force = 20) =>
  truss({
    mesh: { nodes: [[0], [1]], elements: [[0, 1]] },
    supports: [{ on: [0] }],
    loads: [{ on: [1], force: [force] }],
  });

/** A cantilever of square bays with both diagonals, so that equilibrium alone does not give its forces. */
export function grid(columns: number, rows: number, force: number) {
  const at = (i: number, j: number) => i * (rows + 1) + j;
  const nodes = Array.from({ length: at(columns, rows) + 1 }, (_, k) => [Math.floor(k / (rows + 1)), k % (rows + 1)]);
  const elements = nodes.flatMap(([i, j]) =>
    [
      [1, 0],
      [1, 1],
      [1, -1],
      [0, 1],
    ]
      .filter(([di, dj]) => i + di > 0 && i + di <= columns && j + dj >= 0 && j + dj <= rows)
      .map(([di, dj]) => [at(i, j), at(i + di, j + dj)]),
  );
  const side = (i: number) => Array.from({ length: rows + 1 }, (_, j) => at(i, j));
  return truss({
    mesh: { nodes, elements },
    supports: [{ on: side(0) }],
    loads: [{ on: side(columns), force: [0, -force / (rows + 1)] }],
  });
}

export const softening = { stress: ([e]: number[]) => [50 * e + Math.tanh(50 * e)] };

/** Pairs of that law at strains within ±0.03, with uniform noise of the given size on the stress. */
export function measured(count: number, noise = 0, seed = 1) {
  const random = randomStream(seed);
  const strain = Array.from({ length: count }, () => 0.06 * random() - 0.03);
  return { strain, stress: strain.map((e) => softening.stress([e])[0] + noise * (random() + random() - 1)) };
}

export const relativeError = (a: number[][], b: number[][]) =>
  Math.hypot(...a.flat().map((x, k) => x - b[Math.floor(k / b[0].length)][k % b[0].length])) / Math.hypot(...b.flat());

/** It draws what it is shown, as a run with a report does. */
export function quietHost() {
  const views = [];
  const curves = [];
  return { extra: {}, views, curves, show: (make) => views.push(make()), curve: (curve) => curves.push(curve) };
}

export const largestError = (a, b) => Math.max(...a.flat().map((x, k) => Math.abs(x - b.flat()[k])));
