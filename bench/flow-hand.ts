// The baseline: the Navier–Stokes residual and its hand-derived Jacobian on curved P2/P1 triangles, in typed arrays.
import type { Flow } from '../src/physics.js';

type Problem = Flow['problem'];
/** An element's unknowns: u₁ and u₂ at each of six nodes, then p at three. */
const SIZE = 15;

/** Returns the assembly, into the same sparse pattern as the problem's own. Positions in it are found beforehand. */
export function handAssembly(problem: Problem, state: Problem['start']) {
  const [{ sides, weights }] = problem.system.terms[0].form.region.blocks;
  const { nodes, values: N } = problem.fields.u.space.tabulate(sides[0], 1);
  const { nodes: corners, values: M } = problem.fields.p.space.tabulate(sides[0], 0);
  const { cells, perCell } = sides[0];
  const { offsets, indices } = problem.tangent(state).matrix.pattern;
  const rows = Int32Array.from({ length: SIZE * cells.length }, (_, k) => {
    const e = Math.floor(k / SIZE);
    const i = k % SIZE;
    return i < 12 ? 2 * nodes[6 * e + (i >> 1)] + (i & 1) : problem.spans[1].start + corners[3 * e + i - 12];
  });
  const positions = Int32Array.from({ length: SIZE * rows.length }, (_, k) => {
    const row = rows[Math.floor(k / SIZE)];
    const column = rows[SIZE * Math.floor(k / SIZE ** 2) + (k % SIZE)];
    return offsets[row] + indices.subarray(offsets[row], offsets[row + 1]).indexOf(column);
  });
  const all = problem.unknowns(state);
  const X = state.geometry;
  const { eta, density } = state.parameters;
  const residual = new Float64Array(all.length);
  const values = new Float64Array(indices.length);
  const [K, R, c, x, dx, dy, carried] = [SIZE ** 2, SIZE, SIZE, 12, 6, 6, 6].map((n) => new Float64Array(n));

  // prettier-ignore
  function addPoint(q: number): void {
    const n = 18 * q;
    let xs = 0, xt = 0, ys = 0, yt = 0;
    for (let a = 0; a < 6; a++) {
      xs += x[2 * a] * N[n + 6 + a]; xt += x[2 * a] * N[n + 12 + a];
      ys += x[2 * a + 1] * N[n + 6 + a]; yt += x[2 * a + 1] * N[n + 12 + a];
    }
    const det = xs * yt - xt * ys, inverse = 1 / det, w = weights![q] * det, mu = w * eta, rho = w * density;
    let u = 0, v = 0, ux = 0, uy = 0, vx = 0, vy = 0;
    for (let a = 0; a < 6; a++) {
      dx[a] = (yt * N[n + 6 + a] - ys * N[n + 12 + a]) * inverse;
      dy[a] = (xs * N[n + 12 + a] - xt * N[n + 6 + a]) * inverse;
      u += c[2 * a] * N[n + a]; ux += c[2 * a] * dx[a]; uy += c[2 * a] * dy[a];
      v += c[2 * a + 1] * N[n + a]; vx += c[2 * a + 1] * dx[a]; vy += c[2 * a + 1] * dy[a];
    }
    const p = w * (c[12] * M[3 * q] + c[13] * M[3 * q + 1] + c[14] * M[3 * q + 2]);
    for (let b = 0; b < 6; b++) carried[b] = u * dx[b] + v * dy[b];
    for (let a = 0; a < 6; a++) {
      const mass = rho * N[n + a], ax = mu * dx[a], ay = mu * dy[a], i = 2 * SIZE * a;
      R[2 * a] += ax * ux + ay * uy + mass * (u * ux + v * uy) - p * dx[a];
      R[2 * a + 1] += ax * vx + ay * vy + mass * (u * vx + v * vy) - p * dy[a];
      for (let b = 0; b < 6; b++) {
        const both = ax * dx[b] + ay * dy[b] + mass * carried[b], m = mass * N[n + b];
        K[i + 2 * b] += both + m * ux; K[i + 2 * b + 1] += m * uy;
        K[i + SIZE + 2 * b] += m * vx; K[i + SIZE + 2 * b + 1] += both + m * vy;
      }
      for (let b = 0; b < 3; b++) {
        K[i + 12 + b] -= w * M[3 * q + b] * dx[a]; K[i + SIZE + 12 + b] -= w * M[3 * q + b] * dy[a];
      }
    }
    for (let b = 0; b < 3; b++) R[12 + b] -= w * M[3 * q + b] * (ux + vy);
  }

  return (): { residual: Float64Array; values: Float64Array } => {
    residual.fill(0);
    values.fill(0);
    for (let e = 0; e < cells.length; e++) {
      for (let i = 0; i < SIZE; i++) c[i] = all[rows[SIZE * e + i]];
      for (let i = 0; i < 12; i++) x[i] = X[rows[SIZE * e + i]];
      K.fill(0);
      R.fill(0);
      for (let q = 0; q < perCell; q++) addPoint(q);
      for (let i = 0; i < SIZE; i++) {
        const at = SIZE * (SIZE * e + i);
        residual[rows[SIZE * e + i]] += R[i];
        if (i < 12) for (let j = 0; j < SIZE; j++) values[positions[at + j]] += K[SIZE * i + j];
        else for (let j = 0; j < 12; j++) values[positions[at + j]] += K[SIZE * j + i];
      }
    }
    return { residual, values };
  };
}
