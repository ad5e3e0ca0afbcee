// Elliptic grid generation: the map x(ξ, η) is a field on the unit square, with its boundary control points held.
import { ddot, det, dot, inverse, matvec, subtract, transpose } from '../../../transforms/math/tensor.js';
import { memo } from '../../../transforms/memo.js';
import type { FieldsAt, Point, Term, VectorAt } from '../../assembly/terms.js';
import { combinations } from '../../geometry/grid.js';

/** `u` and `v` stand for x_ξ and x_η where the map has kinks. `before` is the map at the last step in pseudo-time. */
export type GridFields = Record<'x' | 'before' | 'u' | 'v', { components: number }>;
/** `drag` is 1/Δt in pseudo-time. `softness` rounds off the pole of the untangling energy, as a share of the `area`. */
export type GridParameters = { drag: number; softness: number; area: number };
export type GridTerm = Term<GridFields, GridParameters>;
type At = FieldsAt<GridFields>;

export const methods = ['h1', 'h2', 'winslow', 'unscaled'] as const;
export type Method = (typeof methods)[number];
export type Form = Method | 'untangling';

export function metricOf({ grad }: VectorAt): Record<'g11' | 'g12' | 'g22', number> {
  const [a, b] = transpose(grad);
  return { g11: dot(a, a), g12: dot(a, b), g22: dot(b, b) };
}

/** The first-order forms have a pole at J = 0, and spurious roots beyond it, so a folded map is refused. */
function positiveJacobian({ grad }: VectorAt): number {
  const J = det(grad);
  if (J <= 0) throw new Error('The map folds.');
  return J;
}

/**
 * −L x, where L = g₂₂ ∂ξξ − 2 g₁₂ ∂ξη + g₁₁ ∂ηη (Hinz et al. 2018, eq. 8), over g₁₁ + g₂₂ if `scaled` (Ji et al. 2023,
 * eq. 14). Along a direction with kinks, a projection replaces the first derivative (Hinz, Helmig et al., eq. 15).
 */
const secondOrder = (scaled: boolean, [kinkedXi, kinkedEta]: boolean[]): GridTerm => ({
  weak({ x, u, v, before }: At, tests: At, { parameters }: Point<GridParameters>) {
    const { g11, g12, g22 } = metricOf(x);
    const ofXi = kinkedXi ? u.grad : x.hess.map((H) => H[0]);
    const ofEta = kinkedEta ? v.grad : x.hess.map((H) => H[1]);
    const L = ofXi.map((a, i) => g22 * a[0] - g12 * (a[1] + ofEta[i][0]) + g11 * ofEta[i][1]);
    const residual = L.map((Lx, i) => parameters.drag * (x.value[i] - before.value[i]) - Lx / (g11 + g22));
    const [xXi, xEta] = transpose(x.grad);
    return (
      (scaled ? 1 : g11 + g22) * dot(residual, tests.x.value) +
      (kinkedXi ? dot(subtract(u.value, xXi), tests.u.value) : 0) +
      (kinkedEta ? dot(subtract(v.value, xEta), tests.v.value) : 0)
    );
  },
});

/** How stiff the first-order forms are, so that one pseudo-time suits every part of the domain. */
function stiffness(x: VectorAt): number {
  const { g11, g22 } = metricOf(x);
  return (g11 + g22) / det(x.grad) ** 2;
}

/** ∇w · ∇ξ and ∇w · ∇η in space, integrated over the square (Ji et al., eq. 30). */
const h1: GridTerm = {
  weak({ x, before }, { x: w }, { parameters }) {
    const { g11, g12, g22 } = metricOf(x);
    const [[aXi, aEta], [bXi, bEta]] = w.grad;
    const change = matvec(inverse(before.grad), subtract(before.value, x.value));
    return (
      (aXi * g22 - (aEta + bXi) * g12 + bEta * g11) / positiveJacobian(x) ** 2 +
      parameters.drag * stiffness(before) * dot(change, w.value)
    );
  },
};

const winslow: GridTerm = {
  energy({ x, before }, { parameters }) {
    const { g11, g22 } = metricOf(x);
    const change = subtract(x.value, before.value);
    return (g11 + g22) / positiveJacobian(x) + parameters.drag * stiffness(before) * dot(change, change);
  },
};

/** Boole's rule on each half, drawn in a little. It sees a fold at a vertex, which Gauss's points miss. */
const boole = combinations(
  [0, 1].map(() => [7, 32, 12, 32, 14, 32, 12, 32, 7].map((w, k) => [0.001 + 0.12475 * k, w / 180])),
);
const nearVertices = {
  points: boole.map(([a, b]) => [a[0], b[0]]),
  weights: boole.map(([a, b]) => a[1] * b[1]),
};

/** Winslow's energy plus J/area + area/J, against collapse. The pole is rounded off, so that it can start folded. */
const untangling: GridTerm = {
  rule: () => nearVertices,
  energy({ x, before }, { parameters: { drag, softness, area } }) {
    const soft = (J: number): number => (J + Math.hypot(J, softness * area)) / 2;
    const size = ({ grad }: VectorAt): number => ddot(grad, grad) + area + det(grad) ** 2 / area;
    const change = subtract(x.value, before.value);
    const stiff = size(before) / soft(det(before.grad)) ** 2;
    return size(x) / soft(det(x.grad)) + drag * stiff * dot(change, change);
  },
};

const compiled = new Map<string, GridTerm>();

export function termOf(method: Form, kinked: boolean[]): GridTerm {
  if (method !== 'h2' && method !== 'unscaled') return { h1, winslow, untangling }[method];
  const key = `${method} ${kinked}`;
  return memo(compiled, key, () => secondOrder(method === 'h2', kinked));
}
