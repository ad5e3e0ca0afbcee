// Whole derivatives of functions from scalars to scalars, by whichever mode is cheaper.
import { type Builder, param } from '../ir/builder.js';
import type { Fn, Node } from '../ir/node.js';
import { prune } from '../ir/prune.js';
import { adjoint } from './adjoint.js';
import { refuseBitOperations } from './bit-operations.js';
import { tangent } from './tangent.js';

/** Builds a function of fresh copies of some values, to be differentiated with respect to them. */
export function functionOf(b: Builder, values: readonly Node[], build: (params: Node[]) => Node[]): Fn {
  const params = values.map((value) => param(value.type, value.name));
  const fn = prune(b.fn(params, () => build(params)));
  refuseBitOperations(fn, params);
  return fn;
}

/** The gradient of a function's first result. */
export function gradient(b: Builder, fn: Fn, args: readonly Node[]): { values: Node[]; gradient: Node[] } {
  const { values, cotangents } = adjoint(b, fn, args, () => [b.constant(1)]);
  return { values, gradient: cotangents as Node[] };
}

/** `rows[i][j]` is the derivative of result i with respect to parameter j. */
export function jacobianRows(b: Builder, fn: Fn, args: readonly Node[]): { values: Node[]; rows: Node[][] } {
  const { params, results } = fn;
  // One reverse sweep costs about as much as three tangents.
  if (results.length && 3 * results.length <= params.length) {
    // The values come from these sweeps. A further copy of the function would repeat its loops and all after them.
    const sweeps = results.map((result) => gradient(b, { ...fn, results: [result] }, args));
    return { values: sweeps.map(({ values }) => values[0]), rows: sweeps.map((sweep) => sweep.gradient) };
  }
  const units = params.map((_, j) => params.map((_, k) => (j === k ? b.constant(1) : undefined)));
  const { values, derivatives } = tangent(b, fn, args, units);
  return { values, rows: results.map((_, i) => derivatives.map((column) => column[i] ?? b.constant(0))) };
}
