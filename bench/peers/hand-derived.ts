// The baseline: a neo-Hookean residual and tangent, derived and tuned by hand for this one law in three dimensions.
// With G = ∇N, g = F⁻ᵀ G and c = μ − λ ln J:
//   r[a i] = ∫ μ (F Gₐ)ᵢ − c gₐᵢ        K[a i][b j] = ∫ μ (Gₐ · G_b) δᵢⱼ + λ gₐᵢ g_bⱼ + c gₐⱼ g_bᵢ
// It never forms the 81 moduli, computes one triangle, keeps each 3 × 3 block in registers over the points, knows where
// every block goes beforehand, and allocates nothing.
import type { SparsePattern } from '../../src/linalg/sparse.js';
import type { Table } from '../../src/spaces/space.js';

export interface Solid {
  /** With first derivatives. */
  table: Table;
  weights: Float64Array;
  coordinates: Float64Array;
  pattern: SparsePattern;
  mu: number;
  lambda: number;
}

/** For each element and pair of its nodes, the first entry of their block. */
function blockStarts({ nodes, functions: n }: Table, { offsets, indices }: SparsePattern): Int32Array {
  return new Int32Array(nodes.length * n).map((_, k) => {
    const row = nodes[Math.floor(k / n)];
    const column = nodes[Math.floor(k / (n * n)) * n + (k % n)];
    return indices.indexOf(3 * column, offsets[3 * row]);
  });
}

export function handDerived({ table, weights, coordinates, pattern, mu, lambda }: Solid) {
  const { nodes, functions: n } = table;
  const { offsets } = pattern;
  const points = weights.length;
  const starts = blockStarts(table, pattern);
  const K = new Float64Array(pattern.indices.length);
  const r = new Float64Array(pattern.rows);
  // [point][node][axis]
  const dN = new Float64Array(3 * n * points).map(
    (_, k) => table.values[(4 * Math.floor(k / (3 * n)) + 1 + (k % 3)) * n + (Math.floor(k / 3) % n)],
  );
  const [X, x, forces] = [0, 1, 2].map(() => new Float64Array(3 * n));
  // [node][point]: G and g; and by point: w μ, w λ and w c.
  const gradients = new Float64Array(6 * n * points);
  const factors = new Float64Array(3 * points);
  // [point]: w μ G, w λ g and w c g of one node.
  const scaled = new Float64Array(9 * points);
  const [inverse, pushed, J0, J1] = [0, 1, 2, 3].map(() => new Float64Array(9));

  /** ∂y/∂ξ into `J` and its inverse into `to`. Returns the determinant. */
  // prettier-ignore
  function map(y: Float64Array, q: number, J: Float64Array, to: Float64Array): number {
    let a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0, i = 0;
    const first = 3 * n * q;
    for (let k = 0; k < 3 * n; k += 3) {
      const at = first + k;
      const n0 = dN[at], n1 = dN[at + 1], n2 = dN[at + 2], y0 = y[k], y1 = y[k + 1], y2 = y[k + 2];
      a += y0 * n0; b += y0 * n1; c += y0 * n2;
      d += y1 * n0; e += y1 * n1; f += y1 * n2;
      g += y2 * n0; h += y2 * n1; i += y2 * n2;
    }
    J[0] = a; J[1] = b; J[2] = c; J[3] = d; J[4] = e; J[5] = f; J[6] = g; J[7] = h; J[8] = i;
    const A = e * i - f * h, B = f * g - d * i, C = d * h - e * g;
    const det = a * A + b * B + c * C, s = 1 / det;
    to[0] = s * A; to[1] = s * (c * h - b * i); to[2] = s * (b * f - c * e);
    to[3] = s * B; to[4] = s * (a * i - c * g); to[5] = s * (c * d - a * f);
    to[6] = s * C; to[7] = s * (b * g - a * h); to[8] = s * (a * e - b * d);
    return det;
  }

  // prettier-ignore
  function atPoint(q: number): void {
    const volume = map(X, q, J0, inverse);
    const w = weights[q] * volume;
    const wm = w * mu, wc = w * (mu - lambda * Math.log(map(x, q, J1, pushed) / volume));
    factors[3 * q] = wm; factors[3 * q + 1] = w * lambda; factors[3 * q + 2] = wc;
    // w μ F, in the place of ∂X/∂ξ
    for (let i = 0; i < 9; i += 3)
      for (let j = 0; j < 3; j++) J0[i + j] = wm * (J1[i] * inverse[j] + J1[i + 1] * inverse[3 + j] + J1[i + 2] * inverse[6 + j]);
    const first = 3 * n * q;
    let to = 6 * q;
    for (let k = 0; k < 3 * n; k += 3) {
      const at = first + k;
      const n0 = dN[at], n1 = dN[at + 1], n2 = dN[at + 2];
      const G0 = n0 * inverse[0] + n1 * inverse[3] + n2 * inverse[6];
      const G1 = n0 * inverse[1] + n1 * inverse[4] + n2 * inverse[7];
      const G2 = n0 * inverse[2] + n1 * inverse[5] + n2 * inverse[8];
      const g0 = n0 * pushed[0] + n1 * pushed[3] + n2 * pushed[6];
      const g1 = n0 * pushed[1] + n1 * pushed[4] + n2 * pushed[7];
      const g2 = n0 * pushed[2] + n1 * pushed[5] + n2 * pushed[8];
      gradients[to] = G0; gradients[to + 1] = G1; gradients[to + 2] = G2;
      gradients[to + 3] = g0; gradients[to + 4] = g1; gradients[to + 5] = g2;
      to += 6 * points;
      forces[k] += J0[0] * G0 + J0[1] * G1 + J0[2] * G2 - wc * g0;
      forces[k + 1] += J0[3] * G0 + J0[4] * G1 + J0[5] * G2 - wc * g1;
      forces[k + 2] += J0[6] * G0 + J0[7] * G1 + J0[8] * G2 - wc * g2;
    }
  }

  /** The blocks of node `a` with the nodes up to it, and their mirror images. */
  // prettier-ignore
  function addRow(first: number, a: number): void {
    for (let q = 0; q < points; q++) {
      const at = 6 * (points * a + q);
      for (let i = 0; i < 3; i++) {
        scaled[9 * q + i] = factors[3 * q] * gradients[at + i];
        scaled[9 * q + 3 + i] = factors[3 * q + 1] * gradients[at + 3 + i];
        scaled[9 * q + 6 + i] = factors[3 * q + 2] * gradients[at + 3 + i];
      }
    }
    for (let b = 0, at = 0; b <= a; b++) {
      let dot = 0, k00 = 0, k01 = 0, k02 = 0, k10 = 0, k11 = 0, k12 = 0, k20 = 0, k21 = 0, k22 = 0;
      for (let s = 0; s < 9 * points; s += 9) {
        dot += scaled[s] * gradients[at] + scaled[s + 1] * gradients[at + 1] + scaled[s + 2] * gradients[at + 2];
        const g0 = gradients[at + 3], g1 = gradients[at + 4], g2 = gradients[at + 5];
        const l0 = scaled[s + 3], l1 = scaled[s + 4], l2 = scaled[s + 5];
        const c0 = scaled[s + 6], c1 = scaled[s + 7], c2 = scaled[s + 8];
        k00 += (l0 + c0) * g0; k01 += l0 * g1 + c1 * g0; k02 += l0 * g2 + c2 * g0;
        k10 += l1 * g0 + c0 * g1; k11 += (l1 + c1) * g1; k12 += l1 * g2 + c2 * g1;
        k20 += l2 * g0 + c0 * g2; k21 += l2 * g1 + c1 * g2; k22 += (l2 + c2) * g2;
        at += 6;
      }
      k00 += dot; k11 += dot; k22 += dot;
      let row = 3 * nodes[first + a], pitch = offsets[row + 1] - offsets[row], to = starts[(first + a) * n + b];
      K[to] += k00; K[to + 1] += k01; K[to + 2] += k02; to += pitch;
      K[to] += k10; K[to + 1] += k11; K[to + 2] += k12; to += pitch;
      K[to] += k20; K[to + 1] += k21; K[to + 2] += k22;
      if (b === a) return;
      row = 3 * nodes[first + b]; pitch = offsets[row + 1] - offsets[row]; to = starts[(first + b) * n + a];
      K[to] += k00; K[to + 1] += k10; K[to + 2] += k20; to += pitch;
      K[to] += k01; K[to + 1] += k11; K[to + 2] += k21; to += pitch;
      K[to] += k02; K[to + 1] += k12; K[to + 2] += k22;
    }
  }

  return (u: Float64Array): { K: Float64Array; r: Float64Array } => {
    K.fill(0);
    r.fill(0);
    for (let first = 0; first < nodes.length; first += n) {
      for (let a = 0; a < n; a++)
        for (let i = 0, at = 3 * nodes[first + a]; i < 3; i++) {
          const position = coordinates[at + i];
          X[3 * a + i] = position;
          x[3 * a + i] = position + u[at + i];
          forces[3 * a + i] = 0;
        }
      for (let q = 0; q < points; q++) atPoint(q);
      for (let a = 0; a < n; a++) {
        for (let i = 0; i < 3; i++) r[3 * nodes[first + a] + i] += forces[3 * a + i];
        addRow(first, a);
      }
    }
    return { K, r };
  };
}
