import { describe, expect, test } from 'vitest';
import { cellTypes, multiIndices, quadrature, referenceCell } from '../../src/geometry/index.js';

const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const onFacet = ({ origin, tangents }, s) => origin.map((x, i) => tangents.reduce((sum, t, k) => sum + s[k] * t[i], x));
const monomial = (x, powers, derivative = [0, 0, 0]) =>
  powers.reduce((product, p, i) => {
    for (let k = 0; k < derivative[i]; k++) product *= p - k;
    return product && product * x[i] ** (p - derivative[i]);
  }, 1);

describe.each(cellTypes)('%s', (type) => {
  const { shape, dimension, degree, nodes, facets, basis } = referenceCell(type);
  const xi = [0.21, 0.33, 0.17].slice(0, dimension);

  test('each function is 1 at its node and 0 at the others', () => {
    nodes.forEach((x, a) => basis(x, 0)[0].forEach((value, b) => expect(value).toBeCloseTo(Number(a === b), 14)));
  });

  test('polynomials of its degree are reproduced, with two derivatives', () => {
    const table = basis(xi, 2);
    for (const powers of multiIndices(dimension, degree)) {
      const values = nodes.map((x) => monomial(x, powers));
      multiIndices(dimension, 2).forEach((derivative, d) =>
        expect(dot(table[d], values)).toBeCloseTo(monomial(xi, powers, derivative), 13),
      );
    }
  });

  test("on a facet it is the facet's own basis, so neighbours conform", () => {
    for (const facet of facets) {
      const s = [0.27, 0.41];
      const own = facet.shape === 'point' ? [1] : referenceCell(facet.shape + facet.nodes.length).basis(s, 0)[0];
      const [values] = basis(onFacet(facet, s), 0);
      values.forEach((value, a) => expect(value).toBeCloseTo(own[facet.nodes.indexOf(a)] ?? 0, 14));
    }
  });

  test('gradients, facet maps and normals obey the divergence theorem', () => {
    const integrate = (rule, f) => dot(rule.weights, rule.points.map(f));
    for (let a = 0; a < nodes.length; a++)
      for (let i = 0; i < dimension; i++) {
        const inside = integrate(quadrature(shape, 2 * degree), (x) => basis(x, 1)[1 + i][a]);
        const flux = facets.map((f) => integrate(quadrature(f.shape, 2), (s) => basis(onFacet(f, s), 0)[0][a]));
        expect(inside).toBeCloseTo(
          dot(
            flux,
            facets.map((f) => f.normal[i]),
          ),
          13,
        );
      }
  });
});
