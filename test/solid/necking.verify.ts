import { test } from 'vitest';
import { vonMisesFinite, withParameters } from 'pistou/laws';
import { reproduces } from '../validation/reproduces.js';
import { barMesh, pulled, simoSteel } from './necking.js';

// CalculiX 2.20 on the same mesh as CAX8R, in 100 increments, with the flow stress as a table of 151 rows.
test("Simo's bar necks as in CalculiX", () => {
  const { forces, radii } = pulled(barMesh('quad8', [6, 24], 0.75), simoSteel, { steps: 50 });
  reproduces('simo', 'Greatest force, N (CalculiX)', Math.max(...forces), 77_388.2, { relative: 0.005 });
  reproduces('simo', 'Force at half the stretch, N (CalculiX)', forces[24], 75_209.1, { relative: 0.005 });
  reproduces('simo', 'Radius of the neck at half the stretch, mm (CalculiX)', radii[24], 5.57477, { relative: 0.005 });
  reproduces('simo', 'Radius of the neck at the end, mm (CalculiX)', radii[49], 2.22766, { relative: 0.02 });
});

// With linear hardening, CalculiX takes 150 iterations for 25 increments on 80 CAX8R cells.
test.each([
  ['quad8', [5, 16], true],
  ['quad9', [5, 16], true],
  ['tri6', [5, 16], true],
  ['hex27', [2, 10], true],
  ['quad8', [5, 16], false],
])('with linear hardening, on %s cells %o, mixed %s', (cell, divisions, mixed) => {
  const law = withParameters(vonMisesFinite, { E: 206_900, nu: 0.29, yieldStress: 600, hardening: 700 });
  const { forces, iterations } = pulled(barMesh(cell, divisions), law, { mixed });
  const name = `Linear hardening, ${mixed ? 'mixed ' : ''}${cell}`;
  reproduces('simo', `${name}: greatest force, N (CalculiX)`, Math.max(...forces), 76_412, { relative: 0.02 });
  reproduces('simo', `${name}: iterations, against 1.5 times CalculiX's`, iterations, 225, 'at most');
});
