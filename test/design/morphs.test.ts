import { freeForm, meshExtension, netOf } from 'pistou/design';
import { boxMesh, lagrange, rectangleMesh } from 'pistou/fem';
import { rectangle, refine, splineDomain, splines } from 'pistou/splines';
import { expect, test } from 'vitest';
import { randomVector } from '../../transforms/verify/directions.js';
import { dot } from '../../src/linalg/vectors.js';
import { expectClose, skewMesh } from './models.js';

const square = lagrange(rectangleMesh({ divisions: 6, degree: 2 }));

test('a lattice reproduces an affine map', () => {
  const space = lagrange(skewMesh());
  const shift = ([x, y]) => [0.3 * y - 1, 0.2 * x];
  const morph = freeForm(space, { controls: [5, 3] });
  const offsets = Float64Array.from(morph.controls, ({ point, axis }) => shift(point)[axis]);
  expectClose(morph.apply(offsets), netOf(space).points.map(shift), 1e-12);
});

test('a lattice leaves alone what is held or outside its box', () => {
  const morph = freeForm(square, {
    box: [
      [0, 0],
      [0.5, 1],
    ],
    fixed: ['top'],
    sliding: ['bottom'],
  });
  const moves = morph.apply(Float64Array.from(morph.start, () => 1));
  netOf(square).points.forEach(([x, y], node) => {
    expect(moves[2 * node] === 0).toBe(x >= 0.5 || y === 1);
    expect(moves[2 * node + 1] === 0).toBe(x >= 0.5 || y === 1 || y === 0);
  });
});

test.each([
  ['a mesh', square, ['left', 'right']],
  [
    'quadratic tetrahedra',
    lagrange(boxMesh({ divisions: 2, cell: 'tet', degree: 2 })),
    ['left', 'right', 'back', 'front'],
  ],
  ['splines', splines(splineDomain(refine(rectangle(), { degree: 2, elements: 3 })), { degree: 2 }), ['left', 'right']],
])('an extension of %s turns an even lift into an even stretch', (_, space, sliding) => {
  const morph = meshExtension(space, { moving: 'top', sliding, spacing: 0.3 });
  const stretched = netOf(space).points.map((x) => x.map((xi, i) => (i === 1 ? xi : 0)));
  expectClose(morph.apply(Float64Array.from(morph.start, () => 1)), stretched, 1e-9);
});

test('an extension holds the rest of the boundary, and has the right transpose', () => {
  const morph = meshExtension(square, { moving: 'top' });
  const offsets = randomVector(morph.start.length, 1);
  const weights = randomVector(2 * square.size, 2);
  const moves = morph.apply(offsets);
  netOf(square).points.forEach(([x, y], node) => expect(moves[2 * node] === 0).toBe(x === 0 || x === 1 || y === 0));
  expect(dot(morph.transpose(weights), offsets)).toBeCloseTo(dot(weights, moves), 10);
});

test('a curved group cannot slide', () => {
  expect(() => meshExtension(lagrange(skewMesh()), { moving: 'right', sliding: ['top'] })).toThrow(
    /"top" cannot slide/,
  );
});
