import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { forEachCell, interpolate, position } from '../../src/geometry/cells.js';
import { boxMesh, cellTypes, group, summarize, withDegree } from '../../src/geometry/index.js';
import { readMesh, writeGmsh } from '../../src/io/index.js';
import { sample } from '../geometry/samples.js';
import { hasSharedData, missing, sharedData, succeeds } from '../requires.js';
import { binarySquare, square22, square41 } from './samples.js';
import { scratch } from './scratch.js';

const read = (content) => readMesh(scratch('mesh.msh', content));

test.each([
  ['2.2', square22],
  ['4.1', square41],
  ['2.2 from Windows', `\ufeff${square22.replaceAll('\n', ' \r\n')}`],
  ['4.1 in UTF-16', Buffer.from(`\ufeff${square41}`, 'utf16le')],
  ...['2.2', '4.1'].flatMap((version) => ['LE', 'BE'].map((end) => [`${version} ${end}`, binarySquare(version, end)])),
])('%s: a cell in two groups is one cell in both, and one in none loads', (_, content) => {
  const mesh = read(content);
  expect(summarize(mesh)).toMatchObject({ dimension: 2, nodes: 4, cells: 2, invalid: 0 });
  expect(summarize(mesh).measure).toBeCloseTo(1, 14);
  expect(summarize(mesh).groups).toEqual(['base', 'lower half', 'steel']);
  expect(mesh.labels).toEqual({ nodes: [10, 20, 30, 4000000], cells: [5, 9] });
  expect([...group(mesh, 'steel').cells, ...group(mesh, 'lower half').cells]).toEqual([0, 0]);
  expect([...group(mesh, 'base').facets]).toEqual([0, 0]);
  expect([...group(mesh, '7').nodes]).toEqual([2]);
});

test.each([
  [square22.replace('20 1.0E0', '20 1,5'), /mesh\.msh, line 13: expected a coordinate in \$Nodes, found "1,5"/],
  [square22.replace('20 1.0E0', '20 nan'), /line 13: expected a coordinate/],
  [square22.replace('30 1 1 0', '20 1 1 0'), /line 14: node 20 is defined twice/],
  [square22.replace('10 20 30', '10 20 31'), /line 20: element 5 uses node 31, which is not defined/],
  [square22.replace('5 2 2', '5 21 2'), /line 20: element type 21 \(10-node triangle\) is not supported/],
  [square22.replace('$Nodes\n4', '$Nodes\n4000000000'), /line 11: 4000000000 nodes cannot fit/],
  [square22.replace('$Elements\n5', '$Elements\n4'), /line 23: expected \$EndElements/],
  [
    square22.replace('4000000 0 1 0', '4000000 2 0 0').replace('4000000 30', '30 4000000'),
    /tangled: elements 5 and 9 overlap/,
  ],
  [square41.replace('4.1', '4'), /version "4" is not supported/],
  [square41.slice(0, -30), /ends inside \$Elements|cut off/],
  [binarySquare('4.1', 'LE').subarray(0, -30), /byte \d+: .*cut off/],
  ['', /is empty/],
  ['solid part', /neither a Gmsh mesh/],
])('a faulty file is refused with its place and cause: %#', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test('a named group without elements is refused when it is used', () => {
  expect(() => group(read(square22.replace('1 1 "base"', '1 8 "base"')), 'base')).toThrow(/"base" is empty/);
});

test('a curve in a solid gains exactly the nodes on it when the degree rises', () => {
  const mesh = boxMesh({ divisions: 1, cell: 'tet' });
  mesh.groups.set('rim', { cells: [], facets: [], nodes: [0, 1, 3], edges: [0, 1, 1, 3] });
  const path = scratch('rim.msh');
  writeGmsh(path, mesh);
  const raised = withDegree(readMesh(path), 2);
  const points = Array.from(group(raised, 'rim').nodes, (node) => position(raised, node).join(' '));
  expect(points.sort()).toEqual(['0 0 0', '0.5 0 0', '1 0 0', '1 0.5 0', '1 1 0']);
});

test.skipIf(!hasSharedData)('public meshes match what Gmsh reports', () => {
  const expected = Object.entries(JSON.parse(readFileSync(sharedData('gmsh/expected.json'), 'utf8')));
  expect(expected.length).toBeGreaterThan(30);
  for (const [file, { measure, ...counts }] of expected) {
    const summary = summarize(readMesh(sharedData(`gmsh/${file}`)));
    expect(summary, file).toMatchObject({ ...counts, invalid: 0 });
    expect(summary.measure / measure, file).toBeCloseTo(1, 10);
  }
});

describe.skipIf(missing(succeeds('gmsh', '--version')))('with Gmsh', () => {
  /** Gmsh raises the degree, so the order of the nodes is its own. */
  function raisedByGmsh(type, incomplete, extension) {
    const linear = scratch('linear.msh');
    const raised = scratch(`raised.${extension}`);
    writeGmsh(linear, sample(type, 1).mesh, { binary: incomplete });
    const script = `Merge "${linear}"; Mesh.SecondOrderIncomplete = ${Number(incomplete)}; Mesh.SecondOrderLinear = 1;
      Mesh.SaveAll = 1; SetOrder 2; Save "${raised}";\n`;
    execFileSync('gmsh', [scratch('raise.geo', script), '-', '-v', '1']);
    return readMesh(raised);
  }

  const solids = ['tet10', 'hex27', 'wedge18', 'pyramid13', 'pyramid14'];
  test.each([...solids.map((type) => [type, 'msh']), ['tet10', 'inp'], ['hex27', 'inp'], ['wedge15', 'inp']])(
    'the nodes of a %s in an .%s file are where its basis has them',
    (type, extension) => {
      const linear = cellTypes.find((other) => other.startsWith(type.replace(/\d+/, '')));
      const mesh = raisedByGmsh(linear, ['hex20', 'wedge15', 'pyramid13'].includes(type), extension);
      expect(mesh.blocks.map((block) => block.type)).toEqual([type]);
      expect(summarize(mesh).measure).toBeCloseTo(24, 10);
      forEachCell(mesh, (_, { parents }, nodes, offset) =>
        parents.forEach((corners, a) => {
          const mean = interpolate(
            mesh,
            corners.map((k) => nodes[offset + k]),
            corners.map(() => 1 / corners.length),
          );
          position(mesh, nodes[offset + a]).forEach((x, i) => expect(x).toBeCloseTo(mean[i], 10));
        }),
      );
    },
  );
});
