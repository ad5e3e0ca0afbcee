export type Shape = 'line' | 'tri' | 'quad' | 'tet' | 'hex' | 'wedge' | 'pyramid';

/** Points in a reference cell, with weights that sum to its measure. */
export interface Quadrature {
  points: number[][];
  weights: number[];
}

/** The Jacobi polynomial P_n^(a,0) and its slope inside (−1, 1). Abramowitz and Stegun, 22.7.1 and 22.8.1. */
function jacobi(n: number, a: number, x: number): [number, number] {
  let previous = 1;
  let value = ((a + 2) * x + a) / 2;
  for (let k = 2; k <= n; k++) {
    const c = 2 * k + a;
    const next = (c - 1) * (c * (c - 2) * x + a * a) * value - 2 * (k + a - 1) * (k - 1) * c * previous;
    previous = value;
    value = next / (2 * k * (k + a) * (c - 2));
  }
  const c = 2 * n + a;
  return [value, (n * (a - c * x) * value + 2 * n * (n + a) * previous) / (c * (1 - x * x))];
}

/** The n-point rule for ∫₀¹ (1 − t)^a f(t) dt. Newton's method, deflated by the roots already found. */
function gaussJacobi(n: number, a: number): Quadrature {
  if (!Number.isInteger(n) || n < 1) throw new RangeError(`A Gauss rule needs a whole number of points, not ${n}.`);
  const roots: number[] = [];
  for (let k = 0; k < n; k++) {
    let x = -Math.cos((Math.PI * (2 * k + 1)) / (2 * n));
    if (k > 0) x = (x + roots[k - 1]) / 2;
    for (let iteration = 0; iteration < 100; iteration++) {
      const [value, slope] = jacobi(n, a, x);
      const step = value / (slope - value * roots.reduce((sum, root) => sum + 1 / (x - root), 0));
      x -= step;
      if (Math.abs(step) < 1e-15) break;
    }
    roots.push(x);
  }
  return {
    points: roots.map((x) => [(1 + x) / 2]),
    weights: roots.map((x) => 1 / ((1 - x * x) * jacobi(n, a, x)[1] ** 2)),
  };
}

/** The n-point Gauss–Legendre rule on [0, 1], ascending; exact to degree 2n − 1. */
export const gauss = (n: number): Quadrature => gaussJacobi(n, 0);

/** The product of rules. The points of the first vary fastest. */
export function tensorRule(rules: Quadrature[]): Quadrature {
  return rules.reduce(
    (product, rule) => ({
      points: rule.points.flatMap((last) => product.points.map((first) => [...first, ...last])),
      weights: rule.weights.flatMap((last) => product.weights.map((first) => first * last)),
    }),
    { points: [[]], weights: [1] },
  );
}

/** Stroud's conical product: copies of `base` that shrink towards an apex above the origin. */
function cone(base: Quadrature, n: number): Quadrature {
  const dimension = base.points[0].length;
  const { points, weights } = tensorRule([base, gaussJacobi(n, dimension)]);
  return { points: points.map((p) => p.map((x, i) => (i < dimension ? x * (1 - p[dimension]) : x))), weights };
}

/** A weight on a simplex of unit measure, then barycentric coordinates that are taken in every distinct order. */
type Orbit = [weight: number, ...barycentric: number[]];
const median = (weight: number, a: number): Orbit => [weight, a, a, 1 - 2 * a];
const vertexAxis = (weight: number, a: number): Orbit => [weight, a, a, a, 1 - 3 * a];
const root15 = Math.sqrt(15);

/** By exact degree. Dunavant (1985); the rule of degree 5 is Radon's. */
const triangleOrbits: [number, Orbit[]][] = [
  [2, [median(1 / 3, 1 / 6)]],
  [4, [median(0.22338158967801147, 0.4459484909159649), median(0.10995174365532187, 0.09157621350977074)]],
  [
    5,
    [
      [9 / 40, 1 / 3, 1 / 3, 1 / 3],
      median((155 - root15) / 1200, (6 - root15) / 21),
      median((155 + root15) / 1200, (6 + root15) / 21),
    ],
  ],
  [
    6,
    [
      median(0.11678627572637937, 0.24928674517091043),
      median(0.05084490637020682, 0.06308901449150223),
      [0.08285107561837357, 0.053145049844816945, 0.3103524510337844, 0.6365024991213987],
    ],
  ],
];

/** By exact degree. The 14-point rule is Walkington's (2000); at degree 3 the conical product has only 8 points. */
const tetrahedronOrbits: [number, Orbit[] | undefined][] = [
  [2, [vertexAxis(1 / 4, (5 - Math.sqrt(5)) / 20)]],
  [3, undefined],
  [
    5,
    [
      vertexAxis(0.11268792571801585, 0.3108859192633006),
      vertexAxis(0.07349304311636196, 0.09273525031089122),
      [0.042546020777081466, 0.04550370412564965, 0.04550370412564965, 0.45449629587435036, 0.45449629587435036],
    ],
  ],
];

function permutations(values: number[]): number[][] {
  if (values.length === 0) return [[]];
  return [...new Set(values)].flatMap((first) =>
    permutations(values.toSpliced(values.indexOf(first), 1)).map((rest) => [first, ...rest]),
  );
}

function symmetricRule(orbits: Orbit[], measure: number): Quadrature {
  const all = orbits.flatMap(([weight, ...at]) => permutations(at).map((point) => ({ point, weight })));
  return { points: all.map(({ point }) => point.slice(1)), weights: all.map(({ weight }) => weight * measure) };
}

/**
 * A rule with positive weights and interior points, exact for polynomials of the given degree: in each direction on
 * quadrilaterals and hexahedra, in total on simplices. The pyramid's base is [0, 1]² and its apex (0, 0, 1).
 */
export function quadrature(shape: Shape | 'point', exactDegree: number): Quadrature {
  const n = Math.max(1, Math.ceil((exactDegree + 1) / 2));
  const simplex = (table: [number, Orbit[] | undefined][], measure: number, base: Shape) => {
    const orbits = n > 1 && table.find(([degree]) => degree >= exactDegree)?.[1];
    return orbits ? symmetricRule(orbits, measure) : cone(quadrature(base, exactDegree), n);
  };
  switch (shape) {
    case 'point':
      return tensorRule([]);
    case 'line':
      return gauss(n);
    case 'quad':
      return tensorRule([gauss(n), gauss(n)]);
    case 'hex':
      return tensorRule([gauss(n), gauss(n), gauss(n)]);
    case 'tri':
      return simplex(triangleOrbits, 1 / 2, 'line');
    case 'tet':
      return simplex(tetrahedronOrbits, 1 / 6, 'tri');
    case 'wedge':
      return tensorRule([quadrature('tri', exactDegree), gauss(n)]);
    case 'pyramid':
      return cone(quadrature('quad', exactDegree), n);
  }
}

/** The same on the unit simplex of dimension 0 to 4. */
export function simplexRule(dimension: number, exactDegree: number): Quadrature {
  if (dimension < 4) return quadrature((['point', 'line', 'tri', 'tet'] as const)[dimension], exactDegree);
  if (exactDegree !== 2) return cone(quadrature('tet', exactDegree), Math.max(1, Math.ceil((exactDegree + 1) / 2)));
  const a = (6 - Math.sqrt(6)) / 30;
  return symmetricRule([[1 / 5, a, a, a, a, 1 - 4 * a]], 1 / 24);
}
