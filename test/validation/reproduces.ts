import { expect, TestRunner } from 'vitest';
import type { papers } from './papers.js';

type Tolerance = { relative: number } | { absolute: number } | 'at most' | 'at least';

function allowanceOf(tolerance: Tolerance, reference: number) {
  if (typeof tolerance === 'string') return 0;
  return 'relative' in tolerance ? tolerance.relative * Math.abs(reference) : tolerance.absolute;
}

/** Asserts a value of a paper's benchmark, and enters it in the table that `npm run verify` prints. */
export function reproduces(
  paper: keyof typeof papers,
  quantity: string,
  value: number,
  reference: number,
  tolerance: Tolerance,
) {
  const allowed = allowanceOf(tolerance, reference);
  const ok =
    (tolerance === 'at least' || value <= reference + allowed) &&
    (tolerance === 'at most' || value >= reference - allowed);
  const { meta } = TestRunner.getCurrentTest();
  meta.validation ??= [];
  meta.validation.push({ paper, quantity, value, reference, tolerance, ok });
  expect(ok, `${quantity} is ${value}, against ${reference}: ${JSON.stringify(tolerance)}`).toBe(true);
}
