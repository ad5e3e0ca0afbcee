import { expect, test } from 'vitest';
import { joinMeshes, rectangleMesh } from 'pistou/fem';
import { ring, turned } from '../../examples/sliding/_ring.js';
import { cellAt, interpolate } from '../../src/geometry/cells.js';
import { meshInterface } from '../../src/spaces/mesh-interface.js';
import { stacked } from './blocks.js';

const contactOf = (mesh, groups) => meshInterface(mesh, groups, 2)(mesh.coordinates);

/** The area, on meshes whose cells each have a facet of the area `sizes[part]`. */
const areaOf = (mesh, { blocks }, sizes) =>
  blocks.reduce((sum, { sides: [{ cells }], weights }) => {
    const size = sizes[Number(!mesh.groups.get('a').cells.includes(cells[0]))];
    return weights.reduce((own, weight) => own + size * weight, sum);
  }, 0);

const turn = ([x, y, z]) => [...turned([x - 0.5, y - 0.5], Math.PI / 4).map((xi) => xi + 0.5), z];
test.each([
  ['offset', ([x, y, z]) => [x + 0.3, y + 0.2, z], 0.56],
  ['turned by 45°', turn, 2 * (Math.SQRT2 - 1)],
  ['that coincide', (x) => x, 1],
  ['that share an edge alone', ([x, y, z]) => [x + 1, y, z], 0],
])('unit squares %s have their exact overlap', (_, move, overlap) => {
  const mesh = stacked(move);
  const { covered, bare } = contactOf(mesh, ['a.front', 'b.back']);
  expect(areaOf(mesh, covered, [1 / 4, 1 / 9])).toBeCloseTo(2 * overlap, 13);
  for (const region of Object.values(bare)) expect(areaOf(mesh, region, [1 / 4, 1 / 9])).toBeCloseTo(1 - overlap, 13);
});

test.each([1, 2])('rings of degree %s cover one another whole, and both sides see the same points', (degree) => {
  const mesh = joinMeshes({ a: ring([0.5, 0.7], [1, 9], degree), b: ring([0.7, 1], [1, 13], degree) });
  const { covered, bare } = contactOf(mesh, ['a.outside', 'b.inside']);
  expect(areaOf(mesh, covered, [1 / 9, 1 / 13])).toBeCloseTo(2, 13);
  for (const region of Object.values(bare)) expect(region.blocks[0].weights).toHaveLength(0);
  const [own, other] = covered.blocks[0].sides.map(({ cells, xi, perCell }) =>
    [...cells].flatMap((cell, e) => {
      const { reference, nodes } = cellAt(mesh, cell);
      return interpolate(mesh, nodes, reference.basis([...xi.subarray(2 * perCell * e).subarray(0, 2)], 0)[0]);
    }),
  );
  own.forEach((x, k) => expect(other[k]).toBeCloseTo(x, 13));
});

test('a gap wider than the cells are thick is refused', () => {
  const mesh = joinMeshes({ a: ring([0.69, 0.7], [1, 9], 1), b: ring([0.7, 1], [1, 13], 1) });
  expect(() => contactOf(mesh, ['a.outside', 'b.inside'])).toThrow('wider than they are thick');
});

test('parts of different kinds are not joined', () => {
  const [a, b] = [1, 2].map((degree) => rectangleMesh({ divisions: 1, degree }));
  expect(() => joinMeshes({ a, b })).toThrow('"b" has 2D cells of degree 2');
  expect(() => joinMeshes({ a, top: a })).toThrow('"top" names both');
});
