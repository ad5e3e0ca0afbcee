import { readdirSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { position } from '../../src/geometry/cells.js';
import { facetNodes, group, measure, summarize } from '../../src/geometry/index.js';
import { readMesh } from '../../src/io/index.js';
import { hasSharedData, sharedData } from '../requires.js';
import { cubes } from './samples.js';
import { inScratch, scratch } from './scratch.js';

const read = (content) => readMesh(scratch('job.inp', content));
const labels = (mesh, nodes) => Array.from(nodes, (node) => mesh.labels.nodes[node]).sort((a, b) => a - b);

test('instances are translated, then rotated, and keep their sets apart', () => {
  const mesh = read(cubes);
  expect(measure(mesh)).toBeCloseTo(2, 13);
  position(mesh, group(mesh, 'far corner').nodes[0]).forEach((x, i) => expect(x).toBeCloseTo([-1, 3, 1][i], 14));
  expect(summarize(mesh).groupSizes).toMatchObject({
    'A.Body': { cells: 1 },
    'B.All': { nodes: 8 },
    Both: { facets: 2, nodes: 8 },
    Skin: { facets: 6 },
  });
  expect(labels(mesh, group(mesh, 'Lid').nodes)).toEqual([5, 6, 7, 80]);
  expect(mesh.groups.has('_Lid_S2')).toBe(false);
});

test('a node set does not spread to the element set of the same name', () => {
  const mesh = read(cubes);
  expect(labels(mesh, group(mesh, 'A.Base').nodes)).toEqual([1, 2, 3, 4]);
  expect([...group(mesh, 'A.Base:cells').cells]).toEqual([0]);
});

test.each([
  ['C3D4', '0,0,0 1,0,0 0,1,0 0,0,1', '123 124 234 134'],
  ['C3D6', '0,0,0 1,0,0 0,1,0 0,0,1 1,0,1 0,1,1', '123 456 1245 2356 1346'],
  ['C3D8', '0,0,0 1,0,0 1,1,0 0,1,0 0,0,1 1,0,1 1,1,1 0,1,1', '1234 5678 1256 2367 3478 1458'],
  ['CPE4', '0,0 0,1 1,1 1,0', '12 23 34 14'],
  ['CAX3', '0,0 0,1 1,0', '12 23 13'],
])('the faces of a %s are those of the element library, even if it is clockwise', (type, points, faces) => {
  const nodes = points.split(' ').map((x, k) => `${k + 1},${x}`);
  const surfaces = faces.split(' ').map((_, k) => `*SURFACE,NAME=F${k}\n1,S${k + 1}`);
  const mesh = read(
    ['*NODE', ...nodes, `*ELEMENT,TYPE=${type}`, [1, ...nodes.map((_, k) => k + 1)], ...surfaces].join('\n'),
  );
  const found = surfaces.map((_, k) => labels(mesh, facetNodes(mesh, ...group(mesh, `F${k}`).facets)).join(''));
  expect(found.join(' ')).toBe(faces);
  expect(summarize(mesh).invalid).toBe(0);
});

test('a quadratic truss has its middle node second', () => {
  const mesh = read('*NODE\n1,0\n2,1\n3,2\n*ELEMENT,TYPE=T2D3\n1,1,2,3\n');
  expect([mesh.dimension, ...mesh.blocks[0].nodes]).toEqual([1, 0, 2, 1]);
});

test('an include may hold bare data, and a range may be far longer than the mesh', () => {
  const nodes = basename(scratch('nodes.txt', '1,0,0\n2,2,0\n3,0,1\n'));
  const mesh = read(
    `*NODE\n*INCLUDE,INPUT=${nodes}\n*ELEMENT,TYPE=CPS3\n1,1,2,3\n*NSET,NSET=odd,GENERATE\n1,99999999999,2`,
  );
  expect(measure(mesh)).toBeCloseTo(1, 14);
  expect(labels(mesh, group(mesh, 'odd').nodes)).toEqual([1, 3]);
});

test('includes that loop, nest too deeply or multiply are refused', () => {
  const chain = (name, length, copies) => {
    for (let k = 0; k <= length; k++)
      writeFileSync(
        inScratch(`${name}${k}.inp`),
        k < length ? `*INCLUDE,INPUT=${name}${k + 1}.inp\n`.repeat(copies) : '',
      );
    return inScratch(`${name}0.inp`);
  };
  writeFileSync(inScratch('loop.inp'), '*INCLUDE,INPUT=loop.inp');
  expect(() => readMesh(inScratch('loop.inp'))).toThrow(/line 1: "loop.inp" includes itself/);
  expect(() => readMesh(chain('deep', 20, 1))).toThrow(/deeper than the limit of 16/);
  expect(() => readMesh(chain('wide', 10, 10))).toThrow(/more includes than the limit/);
});

test.each([
  ['c3d8r', 'COH3D8', /job\.inp, line 14: element type "COH3D8" is not supported/],
  ['7, 80\n', '7, 81\n', /line 16: element 7 uses node 81/],
  ['7, 80\n', '7\n', /line 16: element 7 has 7 nodes, but a c3d8r has 8/],
  ['5, 0., 0., 1.', '5, 0,0, 0,0, 1,5', /line 10: .*Decimals need a point/],
  ['*End Assembly', '', /line 23: this has no \*END ASSEMBLY; the file is cut off/],
  ['part=Cube', 'part=Ball', /part "Ball" is not defined/],
  ['_Lid_S2, S2', '_Lid_S2, S7', /element 7 has no face "S7"/],
  ['A.Base,', 'A.Bass,', /node set "A.Bass" is not defined/],
  ['*Step', '*NGEN', /\*NGEN is not supported/],
  ['*Step', '*Include, input=absent.inp', /"absent.inp" does not exist/],
])('%s changed to %s is refused', (from, to, message) => {
  expect(() => read(cubes.replace(from, to))).toThrow(message);
});

test.skipIf(!hasSharedData)('public files load, with the measures of their geometry', () => {
  const meshes = Object.fromEntries(
    readdirSync(sharedData('abaqus')).map((file) => [file, summarize(readMesh(sharedData(`abaqus/${file}`)))]),
  );
  for (const summary of Object.values(meshes)) expect(summary.invalid).toBe(0);
  expect(meshes['3D_UnitVolume_LinearHexahedron.inp'].measure).toBeCloseTo(1, 13);
  expect(meshes['3D_UnitVolume_QuadraticHexahedron.inp'].measure).toBeCloseTo(1, 13);
  // The file has single precision: its base is 2.5 × 1.60000002 / 2 and its height 1.5.
  expect(meshes['3D_UnitVolume_QuadraticTetrahedron.inp'].measure).toBeCloseTo(1.60000002 / 1.6, 8);
  // A square and a triangle, each of unit area.
  expect(meshes['2D_UnitArea_Quadratic.inp']).toMatchObject({ cells: 2, measure: expect.closeTo(2, 13) });
  expect(meshes['twoinstances.inp'].cells).toBe(2 * meshes['3D_IndependentMesh.inp'].cells);
  expect(meshes['generated_set.inp'].groupSizes.lower).toMatchObject({ cells: 8, nodes: 15 });
});
