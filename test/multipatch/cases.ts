import { dot } from 'pistou';
import { integrate, problem } from 'pistou/fem';
import { interfaceRegion, patch, refine } from 'pistou/splines';
import { quadrilateral, star } from '../../examples/multipatch/_domains.js';

export const run = (example, settings = {}) => example.run({ ...example.parameters, ...settings }, { show() {} });

export const order = (coarse, fine) => Math.log2(coarse / fine);

/** The unit square, and one to its right that is moved by `shift`. */
export const squares = ([x, y] = [0, 0]) => [
  quadrilateral([0, 0], [1, 0], [1, 1], [0, 1]),
  quadrilateral([1 + x, y], [2, y], [2, 1 + y], [1 + x, 1 + y]),
];

/** The unit square beside two half squares, whose shared vertex hangs. */
export const hanging = (at = 0.4) => [
  squares()[0],
  quadrilateral([1, 0], [2, 0], [2, at], [1, at]),
  quadrilateral([1, at], [2, at], [2, 1], [1, 1]),
];

/** The same shape with its directions swapped or reversed, by the bits of `code`, and other ranges of parameters. */
export function turned(shape, code) {
  const { degrees, points } = shape;
  const n = degrees[0] + 1;
  const at = (a) => {
    const i = code & 1 ? n - 1 - (a % n) : a % n;
    const j = code & 2 ? n - 1 - Math.floor(a / n) : Math.floor(a / n);
    return code & 4 ? j + n * i : i + n * j;
  };
  const knots = shape.knots.map((own, axis) => own.map((t) => code + (2 + axis) * t));
  return patch({ degrees, knots, points: points.map((_, a) => points[at(a)]) });
}

/** Patches between rays at these angles, in degrees. They close the ring unless `open`. */
export function fan(angles, open = false) {
  const ray = (angle, radius) => [Math.cos, Math.sin].map((f) => radius * f((angle * Math.PI) / 180));
  const outline = angles.flatMap((angle, k) => {
    const [a, b] = [k, (k + 1) % angles.length].map((i) => ray(angles[i], 1 + 0.13 * i));
    return [a, a.map((x, i) => (0.9 + 0.03 * k) * x + 0.85 * b[i])];
  });
  return star([0, 0], outline).slice(0, open ? -1 : undefined);
}

/** A grid of patches through the given rows of vertices. */
export const grid = (rows) =>
  rows
    .slice(1)
    .flatMap((upper, j) => upper.slice(1).map((x, i) => quadrilateral(rows[j][i], rows[j][i + 1], x, upper[i])));

export const raised = (shapes, degree) => shapes.map((shape) => refine(shape, { degree }));

/** A problem that only carries a function of the space, with coefficients that follow no pattern. */
export function arbitrary(space) {
  const { pattern, values } = space.extraction;
  const initial = Float64Array.from({ length: space.size }, (_, i) => {
    let sum = 0;
    for (let k = pattern.offsets[i]; k < pattern.offsets[i + 1]; k++)
      sum += values[k] * Math.sin(1 + pattern.indices[k] ** 2);
    return sum;
  });
  return carrying(space, initial);
}

const squared = [{ energy: ({ u }) => u.value ** 2 }];
export const carrying = (space, initial) => problem({ fields: { u: { space, initial } }, terms: squared });

const jumpsUpTo = (highest) => (fields) =>
  Array.from({ length: highest + 1 }, (_, k) => {
    const all = (u) =>
      Array.from({ length: k + 1 }, (_, j) => u.d(...Array.from({ length: k }, (_, i) => Number(i < j))));
    const a = all(fields.u);
    const b = all(fields.u.other);
    return [a.reduce((sum, x, j) => sum + (x - b[j]) ** 2, 0), dot(a, a)];
  });
const densities = [0, 1, 2, 3, 4].map(jumpsUpTo);

/** For each order of derivatives, their jump across the interfaces relative to their size there. */
export function jumps(carrier, highest, state = carrier.start) {
  const on = interfaceRegion(carrier.domain, undefined, 11);
  return integrate(carrier, state, densities[highest], { on }).map(([jump, size]) => Math.sqrt(jump / size));
}
