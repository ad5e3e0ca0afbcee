// The quarter-circle beam and the five laws of Gebhardt et al., §5.
import { cross } from 'pistou';
import { lineMesh, mapMesh } from 'pistou/fem';
import { directorBeam, type Manifold } from 'pistou/physics';

const radius = 2 / Math.PI;
const a = [75, 75, 100, 100, 100, 200];

export const laws: Record<string, Manifold> = {
  linear: { stress: (strain) => strain.map((e, i) => a[i] * e) },
  cubic: { stress: (strain) => strain.map((e, i) => a[i] * (e + e ** 3 / 3)) },
  quadratic: { stress: (strain) => strain.map((e, i) => a[i] * (e + (0.85 * e ** 2) / 2)) },
  'inverse-cubic': { strain: (stress) => stress.map((s, i) => (s + (0.0005 * s ** 3) / 3) / a[i]) },
  'inverse-quadratic': { strain: (stress) => stress.map((s, i) => (s + (0.015 * s ** 2) / 2) / a[i]) },
};

/** The paper counts nodes from 1. */
const nodes = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, k) => first - 1 + k);

export const arc = directorBeam({
  mesh: mapMesh(lineMesh({ divisions: 20 }), ([s]) => [
    radius * (1 - Math.cos(s / radius)),
    radius * Math.sin(s / radius),
    0,
  ]),
  directors([x, y]) {
    const normal = [0, 0, 1];
    const tangent = [y / radius, 1 - x / radius, 0];
    return [normal, cross(tangent, normal), tangent];
  },
  supports: [{ on: 'boundary' }],
  loads: [
    { on: nodes(2, 4), force: [-10, 0, -20] },
    { on: nodes(8, 14), force: [7.5, -7.5, 15] },
    { on: nodes(18, 20), force: [0, 10, -20] },
  ],
});
