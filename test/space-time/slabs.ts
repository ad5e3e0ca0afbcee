import { det, dot } from 'pistou';
import { boxMesh, lineMesh, rectangleMesh, solveSlabs } from 'pistou/fem';
import { nodeCount, position } from '../../src/geometry/cells.js';
import { simplicesOf } from '../../src/geometry/space-time/simplices.js';
import { slabCoordinates, slabOf } from '../../src/geometry/space-time/slab.js';
import { factorial } from '../../transforms/math/series.js';

export const nodal = (mesh, f) => Float64Array.from({ length: nodeCount(mesh) }, (_, a) => f(position(mesh, a)));

/** Columns that differ from their neighbours, with some times in common. */
export const uneven = (a) => [1, 4, 2, [0.1, 0.5, 0.55], 5, 3, 1][a % 7];

export const unitMesh = (d, divisions) =>
  d === 1 ? lineMesh({ divisions }) : (d === 2 ? rectangleMesh : boxMesh)({ divisions, cell: d === 2 ? 'tri' : 'tet' });

/** Of a slab over the unit cube. A facet is paired if two simplices lie on its two sides, or one and the outside. */
export function subdivision(mesh, layers) {
  const slab = slabOf(simplicesOf(mesh), 'simplex', layers);
  const n = mesh.dimension + 1;
  const coordinates = slabCoordinates(slab, mesh.coordinates, mesh.coordinates, [0, 1]);
  const point = (node) => [...coordinates.subarray(node * n, (node + 1) * n)];
  const volumeOf = ([first, ...rest]) =>
    det(rest.map((a) => point(a).map((x, i) => x - point(first)[i]))) / factorial(n);
  const volumes = [];
  const sides = new Map();
  for (let at = 0; at < slab.nodes.length; at += n + 1) {
    const nodes = [...slab.nodes.subarray(at, at + n + 1)].sort((a, b) => a - b);
    volumes.push(Math.abs(volumeOf(nodes)));
    nodes.forEach((apex, k) => {
      const facet = nodes.toSpliced(k, 1);
      sides.set(String(facet), [...(sides.get(String(facet)) ?? []), Math.sign(volumeOf([...facet, apex]))]);
    });
  }
  const isOutside = (facet) =>
    point(0).some((_, i) => [0, 1].some((end) => facet.split(',').every((a) => point(Number(a))[i] === end)));
  const unpaired = [...sides].filter(([facet, signs]) =>
    isOutside(facet) ? signs.length !== 1 : String(signs.sort()) !== '-1,1',
  );
  return {
    perPrism: volumes.length / slab.base.cellCount,
    volume: volumes.reduce((a, b) => a + b),
    smallest: Math.min(...volumes),
    unpaired: unpaired.length,
  };
}

const velocity = [0.7, -0.4, 0.2];
const convection = ({ phi }, { phi: v }) => dot(velocity.slice(0, phi.grad.length), phi.grad) * v.value;
const plane = (x, time) => x.reduce((sum, xi, i) => sum + (i + 1) * (xi - velocity[i] * time), 0.3);

/** The greatest error of a linear function that is carried through a mesh that deforms. The layers change each slab. */
export function transportError(d, cell) {
  const { mesh, fields, time } = solveSlabs({
    mesh: unitMesh(d, 3),
    fields: { phi: { initial: (x) => plane(x, 0) } },
    terms: [{ weak: convection }],
    prescribed: [{ field: 'phi', on: 'left', value: (x, { time }) => plane(x, time) }],
    motion: (X, t) => X.map((x, i) => x + 0.3 * t * Math.sin(2 * X[(i + 1) % d] + 3 * t)),
    cell,
    layers: cell === 'simplex' ? (x, t) => uneven(Math.round(50 * (x[0] + 2 * x[d - 1] + t + 1))) : undefined,
    duration: 0.4,
    steps: 2,
  });
  const exact = nodal(mesh, (x) => plane(x, time));
  return Math.max(...exact.map((value, a) => Math.abs(value - fields.phi[a])));
}

const loss = ({ y }, { y: v }, { parameters }) => parameters.lambda * y.value * v.value;

/** y(1) of y′ = −λy. */
export const decay = (lambda, steps, more = {}) =>
  solveSlabs({
    mesh: unitMesh(2, 1),
    fields: { y: { initial: 1 } },
    parameters: { lambda },
    terms: [{ weak: loss }],
    duration: 1,
    steps,
    ...more,
  }).fields.y[0];
