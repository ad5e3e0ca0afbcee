import { expect, test } from 'vitest';
import { missing } from '../requires.js';
import { hasMpi, onRanks } from './mpi.js';

test.skipIf(missing(hasMpi))("multigrid on three ranks gives DOLFINx's twisted block", () => {
  const options = '-pc_type gamg -pc_gamg_coarse_eq_limit 100 -ksp_converged_reason';
  const { json, stderr } = onRanks(3, ['twisted-block', '--petsc', options]);
  expect(Math.abs(json.values.strainEnergy / 0.0758442157675 - 1)).toBeLessThan(1e-9);
  expect(Math.abs(json.values.torque / 0.152901253601 - 1)).toBeLessThan(1e-9);
  expect(stderr).toMatch(/CONVERGED_RTOL/);
});
