// A few smooth bumps along the normal of a boundary. Free nodes would give a jagged shape that exploits the mesh.
import { evaluate } from '../../assembly/results.js';
import type { Point } from '../../assembly/terms.js';
import type { AnyProblem } from '../adjoint/variation.js';
import { nodesOf } from './held.js';

export interface Entry {
  row: number;
  column: number;
  value: number;
}

/** How far a bump reaches, in spacings. */
const REACH = 3;

const normal = (_: unknown, at: Point): number[] => at.normal;

/** The direction of ∫ N² n dA at each node. The square keeps it for functions whose own integral is zero. */
function normalsOn(body: AnyProblem, on: string, points: number[][]): number[][] {
  const { form, values, width } = evaluate(body, body.start, normal, { on }, true);
  const sums = points.map((x) => x.map(() => 0));
  for (const { block, firstPoint } of form.batches) {
    const { cells, perCell } = block.sides[0];
    const { functions, nodes, values: N, tableOf } = body.domain.geometry.space.tabulate(block.sides[0], 0);
    for (let k = 0; k < cells.length * perCell; k++) {
      const e = Math.floor(k / perCell);
      const row = ((tableOf?.[e] ?? 0) * perCell + (k % perCell)) * functions;
      for (let a = 0; a < functions; a++)
        for (let i = 0; i < width; i++)
          sums[nodes[e * functions + a]][i] += N[row + a] ** 2 * values[(firstPoint + k) * width + i];
    }
  }
  return sums.map((n) => n.map((x) => x / (Math.hypot(...n) || 1)));
}

/** Wendland's C² function. */
const bump = (r: number): number => (r < 1 ? (1 - r) ** 4 * (4 * r + 1) : 0);

/** The bumps sum to one, and fade towards nodes that are held. */
export function handlesOn(
  body: AnyProblem,
  on: string,
  points: number[][],
  held: Uint8Array,
  spacing: number,
): { entries: Entry[]; handles: number[]; columns: number } {
  const { dimension } = body.domain;
  const nodes = nodesOf(body.domain, on);
  const normals = normalsOn(body, on, points);
  const apart = (a: number, b: number): number => Math.hypot(...points[a].map((x, i) => x - points[b][i])) / spacing;
  const anchors = nodes.filter((node) => held.subarray(node * dimension, (node + 1) * dimension).every(Boolean));
  const handles: number[] = [];
  for (const node of nodes)
    if (!anchors.includes(node) && handles.every((other) => apart(node, other) >= 1)) handles.push(node);
  const entries = nodes.flatMap((node) => {
    const shares = handles.map((handle) => bump(apart(node, handle) / REACH));
    const fading = 1 - anchors.reduce((most, anchor) => Math.max(most, bump(apart(node, anchor) / 2)), 0);
    const total = shares.reduce((sum, share) => sum + share, 0);
    return shares.flatMap((share, column) =>
      share
        ? normals[node].map((n, i) => ({ row: node * dimension + i, column, value: (fading * share * n) / total }))
        : [],
    );
  });
  return { entries, handles, columns: handles.length };
}
