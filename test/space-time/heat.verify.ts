import { expect, test } from 'vitest';
import { solveSlabs } from 'pistou/fem';
import { fourier } from 'pistou/laws';
import { conduction } from 'pistou/physics';
import { nodal, unitMesh } from './slabs.js';

const heat = conduction(fourier);
const flux = (_, { T: v }, { normal, parameters }) => -parameters.material.k * (2 * normal[0] - normal[1]) * v.value;
const source = (_, { T: v }, { x }) => -3 * (1 + x[0]) * v.value;

test.each(['prism', 'simplex'])('heat enters through the moving sides of a %s slab by dΓ dt', (cell) => {
  // T = 2x − y + 3t, with no prescribed value.
  const options = {
    mesh: unitMesh(2, 2),
    fields: { T: { initial: ([x, y]) => 2 * x - y, capacity: ([x]) => 1 + x } },
    parameters: { material: fourier.parameters },
    terms: [heat, { weak: source }, { on: 'boundary', weak: flux }],
    motion: ([x, y], t) => [x * (1 + t) + 0.5 * y * t, y + 2 * t],
    cell,
    duration: 0.25,
    steps: 1,
  };
  const { mesh, fields, time, step } = solveSlabs({ ...options, from: solveSlabs(options) });
  expect([time, step]).toEqual([0.5, 2]);
  nodal(mesh, ([x, y]) => 2 * x - y + 1.5).forEach((T, a) => expect(fields.T[a]).toBeCloseTo(T, 11));
});
