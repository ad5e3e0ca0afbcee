import { describe, expect, test } from 'vitest';
import { cellAt, cellCount, interpolate, nodeCount, position } from '../../src/geometry/cells.js';
import { withDegree } from '../../src/geometry/degree.js';
import { boundaryFacets, facetNodes } from '../../src/geometry/facets.js';
import { boxMesh, mapMesh, rectangleMesh } from '../../src/geometry/generate.js';
import { group, withGroup } from '../../src/geometry/groups.js';
import { indexedLocator, locate, locator } from '../../src/geometry/locate.js';
import { oriented } from '../../src/geometry/orient.js';
import { cellTypes, referenceCell } from '../../src/geometry/reference.js';
import { measure, summarize } from '../../src/geometry/summary.js';
import { interiorFacets, sample } from './samples.js';

const positions = (mesh, name) => Array.from(group(mesh, name).nodes, (node) => position(mesh, node));
const single = (type, points) => ({
  dimension: points[0].length,
  coordinates: Float64Array.from(points.flat()),
  blocks: [{ type, nodes: Int32Array.from(points.keys()) }],
  groups: new Map(),
});

describe.each(cellTypes)('a generated %s mesh', (type) => {
  const { mesh, measure: exact } = sample(type);

  test('fills its box with valid cells that share whole facets', () => {
    expect(summarize(mesh)).toMatchObject({ cellTypes: { [type]: cellCount(mesh) }, invalid: 0 });
    expect(measure(mesh)).toBeCloseTo(exact, 12);
    const inner = interiorFacets(mesh);
    for (let k = 0; k < inner.length; k += 4)
      expect(facetNodes(mesh, inner[k], inner[k + 1]).sort()).toEqual(
        facetNodes(mesh, inner[k + 2], inner[k + 3]).sort(),
      );
    const sides = [...mesh.groups].filter(([name]) => name !== 'boundary');
    expect(sides.reduce((sum, [, side]) => sum + side.facets.length, 0)).toBe(boundaryFacets(mesh).length);
    expect(inner.length / 2 + boundaryFacets(mesh).length / 2).toBe(
      cellCount(mesh) * referenceCell(type).facets.length,
    );
  });

  test('keeps its measure and its sides in a mirror', () => {
    const mirrored = mapMesh(mesh, ([x, ...rest]) => [-x, ...rest]);
    expect(measure(mirrored)).toBeCloseTo(exact, 12);
    expect(group(mirrored, 'right').nodes).toEqual(group(mesh, 'right').nodes);
  });

  test('locates points in distorted cells, its own nodes too', () => {
    const bent = mapMesh(mesh, (x) => x.map((value, i) => value + 0.1 * Math.sin(x[(i + 1) % x.length] + x[0])));
    const last = nodeCount(bent) - 1;
    for (const x of [[0.7, 1.9, 2.3].slice(0, mesh.dimension), position(bent, 0), position(bent, last)]) {
      const { cell, xi } = locate(bent, x);
      const { reference, nodes } = cellAt(bent, cell);
      interpolate(bent, nodes, reference.basis(xi, 0)[0]).forEach((value, i) => expect(value).toBeCloseTo(x[i], 12));
    }
    expect(locate(mesh, [2.001, 1, 1].slice(0, mesh.dimension))).toBeUndefined();
  });

  test('finds with its index what a scan finds, also on nodes that cells share', () => {
    const fine = sample(type, mesh.dimension === 1 ? 30 : 3).mesh;
    const bent = mapMesh(fine, (x) => x.map((value) => 1e6 + value + 0.1 * Math.sin(x.at(-1) + x[0])));
    const indexed = indexedLocator(bent);
    for (let k = 0; k < 7; k++) {
      const node = position(bent, Math.round((k / 6) * (nodeCount(bent) - 1)));
      expect(indexed(node)).toBeDefined();
      for (const x of [node, node.map((value) => value + 0.07)]) expect(indexed(x)).toEqual(locate(bent, x));
    }
  });
});

test('a mesh that has been probed often still finds points after its nodes are moved in place', () => {
  const mesh = rectangleMesh({ divisions: 8 });
  const find = locator(mesh);
  for (let cell = 0; cell < 64; cell++) expect(find([((cell % 8) + 0.5) / 8, ((cell >> 3) + 0.5) / 8]).cell).toBe(cell);
  mesh.coordinates.set(mesh.coordinates.map((x) => 2 * x));
  expect(find([0.9, 0.1]).cell).toBe(3);
});

test('a surface in space has an area and holds only its own points', () => {
  const slope = mapMesh(rectangleMesh({ divisions: 2 }), ([x, y]) => [x, y, x]);
  expect(measure(slope)).toBeCloseTo(Math.SQRT2, 14);
  expect(locate(slope, [0.75, 0.25, 0.75]).cell).toBe(1);
  expect(locate(slope, [0.75, 0.25, 0.7])).toBeUndefined();
});

test('groups are chosen by position', () => {
  const mesh = rectangleMesh({ divisions: [4, 2], size: [4, 2], origin: [-2, 0] });
  expect([...group(withGroup(mesh, 'a', { cells: ([x]) => x > 1 }), 'a').cells]).toEqual([3, 7]);
  expect(group(withGroup(mesh, 'a', { facets: ([x]) => x === 2 }), 'a')).toEqual(group(mesh, 'right'));
  expect(positions(withGroup(mesh, 'a', { nodes: ([x, y]) => x === 0 && y === 1 }), 'a')).toEqual([[0, 1]]);
  expect(() => withGroup(mesh, 'a', { nodes: () => false })).toThrow(/"a" would be empty/);
  expect(() => group(mesh, 'Top')).toThrow(/Known: left, right, bottom, top, boundary/);
});

test('a change of degree keeps groups, and a set of boundary nodes does not cut a corner', () => {
  const onSides = ([x, y]) => x === 1 || y === 0;
  const mesh = withGroup(rectangleMesh({ divisions: 2, cell: 'tri' }), 'sides', { nodes: onSides });
  const raised = withDegree(mesh, 2);
  expect(positions(raised, 'sides').map(onSides)).toEqual(Array(9).fill(true));
  expect(positions(raised, 'top').map(([, y]) => y)).toEqual([1, 1, 1, 1, 1]);
  expect(withDegree(raised, 1)).toEqual(mesh);
});

test('the scaled Jacobian is 1 for regular cells, the sine of a shear, and negative for a dart', () => {
  const worst = (type, points) => summarize(single(type, points)).worst.scaledJacobian;
  // prettier-ignore
  const tetrahedron = [[1, 1, 1], [-1, 1, -1], [1, -1, -1], [-1, -1, 1]];
  const sheared = [
    [0, 0],
    [1, 0],
    [2, 1],
    [1, 1],
  ];
  const dart = [
    [0, 0],
    [1, 0],
    [0.2, 0.2],
    [0, 1],
  ];
  expect(worst('tet4', tetrahedron)).toBeCloseTo(1, 14);
  expect(worst('quad4', sheared)).toBeCloseTo(Math.SQRT1_2, 14);
  expect(worst('quad4', dart)).toBeCloseTo(-15 / 17, 14);
});

test('a clockwise cell is renumbered, but a folded one is reported', () => {
  const mesh = rectangleMesh({ divisions: 2, cell: 'tri' });
  const { nodes } = mesh.blocks[0];
  const clockwise = { ...mesh, blocks: [{ type: 'tri3', nodes: nodes.with(0, nodes[1]).with(1, nodes[0]) }] };
  expect(measure(oriented(clockwise))).toBeCloseTo(1, 14);
  const folded = { ...mesh, coordinates: mesh.coordinates.with(8, 1.2) };
  expect(() => oriented(folded)).toThrow(/tangled: elements \d+ and \d+ overlap/);
});

test('bad options are named', () => {
  expect(() => boxMesh({ divisions: [2, 2] })).toThrow(/divisions .* list of 3/);
  expect(() => boxMesh({ divisions: 1.5 })).toThrow(/positive whole/);
  expect(() => boxMesh({ divisions: 1e4 })).toThrow(/too large/);
  expect(() => boxMesh({ divisions: 1, cell: 'tri' })).toThrow(/Known: hex, tet/);
  expect(() => boxMesh({ divisions: 1, degree: 3 })).toThrow(/1 or 2/);
  expect(() => mapMesh(boxMesh({ divisions: 1 }), (x) => x.map(Math.log))).toThrow(/node at \(0,0,0\)/);
});
