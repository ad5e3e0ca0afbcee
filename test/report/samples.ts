import { boxMesh, mapMesh, nodeCount } from '../../src/geometry/index.js';

/** A nodal field from a function of position. */
export function field(mesh, f) {
  const at = (node) => [...mesh.coordinates.subarray(node * mesh.dimension, (node + 1) * mesh.dimension)];
  const rows = Array.from({ length: nodeCount(mesh) }, (_, node) => [f(at(node))].flat());
  return { components: rows[0].length, values: Float64Array.from(rows.flat()) };
}

/** A bar bent into an arc of up to `angle` radians. */
export function bentBar({ steps = 4, angle = 1, divisions = [8, 2, 2] } = {}) {
  const mesh = mapMesh(boxMesh({ divisions, size: [8, 1, 1.5], degree: 2 }), ([x, y, z]) => [x, y - 0.5, z]);
  const frames = Array.from({ length: steps }, (_, step) => {
    const time = (step + 1) / steps;
    const R = 8 / (angle * time);
    const moved = ([x, y]) => [(R + y) * Math.sin(x / R) - x, (R + y) * Math.cos(x / R) - R - y, 0];
    const stress = ([x, y]) => (400 * y * (8.5 - x)) / R;
    const fields = {
      displacement: field(mesh, moved),
      stress: field(mesh, (x) => [stress(x), 0, 0, time, 0, 0]),
      vonMises: field(mesh, (x) => Math.hypot(stress(x), Math.sqrt(3) * time)),
    };
    return { time, fields };
  });
  return { name: 'Bent bar', mesh, frames };
}

/** Solves whose residuals fall quadratically. */
export const newtonSolves = (count) =>
  Array.from({ length: count }, (_, k) => {
    const residuals = [1, 0.1 + 0.4 * Math.sin(k / 3) ** 2];
    while (residuals.at(-1) > 1e-8) residuals.push(residuals.at(-1) ** 2);
    return { label: `Step ${k + 1}`, residuals: residuals.map((r) => 50 * r) };
  });
