// A plain evaluator of fields through the contract that the assembler uses.
import { determinant, Matrix } from 'ml-matrix';
import { expect } from 'vitest';
import { multiIndices } from '../../src/geometry/multi-index.js';
import { pointAt, patch } from '../../src/geometry/spline/index.js';
import { flatten, gridIndices } from '../../src/geometry/grid.js';
import { netSize } from '../../src/geometry/spline/patch.js';
import { multiply } from '../../src/linalg/sparse.js';

export function expectClose(actual, expected, tolerance = 1e-12) {
  const a = [actual].flat(3);
  const b = [expected].flat(3);
  expect(a.length).toBe(b.length);
  expect(a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0)).toBeLessThan(tolerance);
}

/** [point][derivative][component] of the polynomial part. */
export function evaluate(space, coefficients, points, order = 0) {
  const { functions, nodes, values, tableOf } = space.tabulate(points, order);
  const derivatives = multiIndices(space.domain.cellDimension, order).length;
  const components = coefficients.length / space.size;
  return Array.from({ length: points.cells.length * points.perCell }, (_, k) => {
    const c = Math.floor(k / points.perCell);
    return Array.from({ length: derivatives }, (_, d) => {
      const start = (((tableOf?.[c] ?? 0) * points.perCell + (k % points.perCell)) * derivatives + d) * functions;
      const sum = new Array(components).fill(0);
      for (let a = 0; a < functions; a++)
        for (let i = 0; i < components; i++)
          sum[i] += values[start + a] * coefficients[nodes[c * functions + a] * components + i];
      return sum;
    });
  });
}

/** Position, weight function and the measure of the cell or facet, at each point. */
export function mapped(domain, points) {
  const { dimension, cellDimension, geometry } = domain;
  return evaluate(geometry.space, geometry.coefficients, points, 1).map(([value, ...slopes], k) => {
    const W = value[dimension] ?? 1;
    const x = value.slice(0, dimension).map((c) => c / W);
    const tangents = slopes.map((slope) => x.map((c, i) => (slope[i] - c * (slope[dimension] ?? 0)) / W));
    const along = tangents.filter((_, i) => !points.normals?.[((k * cellDimension) % points.normals.length) + i]);
    const gram = along.length ? determinant(new Matrix(along).mmul(new Matrix(along).transpose())) : 1;
    return { x, W, tangents, measure: Math.sqrt(Math.abs(gram)) };
  });
}

export function integrate(domain, region, f = (_x) => 1) {
  let sum = 0;
  for (const { sides, weights } of region.blocks)
    for (const [k, { x, measure }] of mapped(domain, sides[0]).entries())
      sum += weights[k % weights.length] * measure * f(x);
  return sum;
}

export const measureOf = (domain, group?, rule = 19) => integrate(domain, domain.region(group, rule));

/** The coefficients that the trace gives to f, and zero off the group. */
export function fitted(space, f, group?) {
  const { dimension, geometry } = space.domain;
  const { nodes, sampling, fit } = space.trace(group);
  const components = geometry.coefficients.length / geometry.space.size;
  const columns = Array.from({ length: components }, (_, i) =>
    multiply(
      sampling,
      geometry.coefficients.filter((_, k) => k % components === i),
    ),
  );
  const samples = columns[0].map((_, k) => {
    const W = columns[dimension]?.[k] ?? 1;
    return f(columns.slice(0, dimension).map((column) => column[k] / W)) * (space.rational ? W : 1);
  });
  const coefficients = new Float64Array(space.size);
  for (const [k, value] of fit(samples).entries()) coefficients[nodes[k]] = value;
  return coefficients;
}

export function fieldAt(space, coefficients, points) {
  const map = mapped(space.domain, points);
  return evaluate(space, coefficients, points).map(([[u]], k) => ({ ...map[k], u: space.rational ? u / map[k].W : u }));
}

export function fitError(space, f, group?) {
  const coefficients = fitted(space, f, group);
  let sum = 0;
  for (const { sides, weights } of space.domain.region(group, 2 * space.degree + 3).blocks)
    for (const [k, { x, u, measure }] of fieldAt(space, coefficients, sides[0]).entries())
      sum += weights[k % weights.length] * measure * (u - f(x)) ** 2;
  return Math.sqrt(sum);
}

/** The same shape with its directions in another order, some of them backwards. */
export function reoriented(shape, order, backwards) {
  const sizes = netSize(shape);
  const sources = gridIndices(order.map((axis) => sizes[axis])).map((index) => {
    const old = sizes.map((n, axis) =>
      backwards[axis] ? n - 1 - index[order.indexOf(axis)] : index[order.indexOf(axis)],
    );
    return flatten(old, sizes);
  });
  return patch({
    degrees: order.map((axis) => shape.degrees[axis]),
    knots: order.map((axis) => (backwards[axis] ? shape.knots[axis].map((t) => -t).reverse() : shape.knots[axis])),
    points: sources.map((a) => shape.points[a]),
    weights: shape.weights && sources.map((a) => shape.weights[a]),
  });
}

export const samplesOf = (shape, shares = [0, 0.13, 0.5, 0.77, 1]) =>
  gridIndices(shape.degrees.map(() => shares.length)).map((index) =>
    pointAt(
      shape,
      index.map((i, k) => shape.knots[k][0] + shares[i] * (shape.knots[k].at(-1) - shape.knots[k][0])),
    ),
  );
