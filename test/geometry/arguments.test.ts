import { InputError } from 'pistou';
import * as fem from 'pistou/fem';
import * as splines from 'pistou/splines';
import { expect, test } from 'vitest';

const mesh = fem.rectangleMesh({ divisions: 1 });
const square = splines.rectangle();
const domain = splines.splineDomain(square);
const space = splines.splines(domain, { degree: 1 });

test.each([
  [/Unknown option "order".*degree/, () => fem.rectangleMesh({ divisions: 2, order: 2 })],
  [/Unknown option "sizes".*size/, () => fem.rectangleMesh({ divisions: 2, sizes: [3, 2] })],
  [/options of rectangleMesh must be a record, \{ divisions/, () => fem.rectangleMesh(4)],
  [/"faces".*facets/, () => fem.withGroup(mesh, 'a', { faces: () => true })],
  [/needs a test/, () => fem.withGroup(mesh, 'a', {})],
  [/must be a mesh.*readMesh/, () => fem.lagrange('part.msh')],
  [/must be a mesh.*splines\(domain/, () => fem.lagrange(domain)],
  [/degree of a mesh must be 1 or 2, not a record/, () => fem.lagrange(mesh, { degree: 2 })],
  [/not a point of the mesh's space/, () => fem.mapMesh(mesh, ([x]) => x)],
  [/by name/, () => fem.joinMeshes(mesh, mesh)],
  [/Unknown method "bicgstab"/, () => fem.iterativeSolver({ method: 'bicgstab' })],
  [/must be a spline domain.*splineDomain\(geometry\)/, () => splines.splines(square, { degree: 2 })],
  [/must be a spline domain.*\.domain/, () => splines.splines(space, { degree: 2 })],
  [/Unknown fit "L2"/, () => splines.splines(domain, { degree: 2, fit: 'L2' })],
  [/must be a patch, a list.*readSplines/, () => splines.splineDomain('part.xml')],
  [/must be a patch.*one of its patches/, () => splines.refine(splines.multipatch(square), { degree: 2 })],
  [/splines\(domain/, () => splines.vanishing(domain, 'left', [0])],
  [/group of grevilleRegion must be a string/, () => splines.grevilleRegion(space, { interior: 1 })],
  [/must be a sparse matrix.*sparseMatrix/, () => splines.constrained(space, [[1, 0, 0, -1]])],
  [/order of the derivatives is missing/, () => splines.derivativesAt(square, [0.5, 0.5])],
  [/must exceed the inner/, () => splines.annulus({ inner: 2, outer: 1 })],
])('a wrong argument is named: %s', (message, call) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

const rows = [0, 1].map((y) => [0, 1].map((x) => [x, y]));
const validCalls = {
  withDegree: [mesh, 2, {}],
  withGroup: [mesh, 'a', { cells: () => true }],
  mapMesh: [mesh, (x) => x],
  joinMeshes: [{ a: mesh }],
  lagrange: [mesh, 2],
  boxMesh: [{ divisions: 1 }],
  directSolver: [{}],
  patch: [square],
  multipatch: [square, 1e-6],
  segment: [[0], [1], 'name'],
  extrude: [square, [0, 0, 1]],
  boundaryOf: [square, 0],
  positionAt: [square, [0, 0]],
  derivativesAt: [square, [0, 0], 1, ['left', 'left']],
  closestPoint: [square, [0, 0]],
  invert: [square, [0, 0], Infinity],
  refine: [square, {}],
  insertKnots: [square, [0.5], 0],
  fitCurve: [rows[0], {}],
  fitSurface: [rows, {}],
  splineDomain: [square, {}],
  splines: [domain, { degree: 1 }],
  constrained: [space, [], {}],
  vanishing: [space, 'left', [0]],
  grevilleRegion: [space, 'left', {}],
  interfaceRegion: [domain, [], 1, {}],
  withBoundary: [space, [{ on: 'left', value: 0 }]],
  dispersionRule: ['end-point'],
};

test.each(Object.entries(validCalls))('%s refuses a wrong kind in each argument', (name, valid) => {
  const call = fem[name] ?? splines[name];
  call(...valid);
  for (const k of valid.keys())
    for (const wrong of [null, true, [true], { value: 1 }])
      expect(() => call(...valid.with(k, wrong)), `${JSON.stringify(wrong)} as argument ${k}`).toThrow(InputError);
});

test('typed arrays serve as lists of numbers', () => {
  const doubled = fem.mapMesh(mesh, (x) => Float64Array.from(x, (value) => 2 * value));
  expect([...doubled.coordinates]).toEqual([0, 0, 2, 0, 0, 2, 2, 2]);
  expect(splines.rectangle({ size: Float64Array.of(2, 3) }).points.at(-1)).toEqual([2, 3]);
});
