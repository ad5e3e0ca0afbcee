// The graph of a load over a patch: its anchor points and characteristic functions (Ren and Lin 2022, §4).
import { grad, hessian } from '../../../transforms/derivatives.js';
import { InputError } from '../../../transforms/errors.js';
import { det, dot, matvec, norm } from '../../../transforms/math/tensor.js';
import { derivativesAt, parametersAt } from '../../geometry/spline/evaluate.js';
import { gridIndices, range } from '../../geometry/grid.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { formatPoint } from '../../geometry/points.js';
import { bisect } from '../../spaces/spline/collocation-families.js';

/** One direction, whose parameter runs from 0 to 1. */
export interface Profile {
  anchors: number[];
  /** Size and curvature of the graph, summed from 0 to u. */
  sums(u: number): number[];
}

/** The paper's threshold, below which a curvature counts as zero. */
const FLAT = 1e-5;

function graphOf(shape: Patch, load: (x: number[]) => number) {
  const slope = grad(load);
  const second = hessian(load);
  return (shares: number[]) => {
    const [x, ...tangents] = derivativesAt(shape, parametersAt(shape, shares), 1);
    const g = slope(x);
    const H = second(x);
    // In physical lengths along each parameter line.
    const curvatures = tangents.map((t) => dot(t, matvec(H, t)) / dot(t, t) / (1 + dot(g, t) ** 2 / dot(t, t)) ** 1.5);
    if (!curvatures.every(Number.isFinite))
      throw new InputError(`The load has no finite curvature at ${formatPoint(x)}.`);
    return { curvatures, angle: Math.atan(g[0]), size: Math.abs(det(tangents)) * Math.hypot(1, norm(g)) };
  };
}

function runningSums(steps: number[][]): number[][] {
  const sums = [[0, 0]];
  for (const [k, step] of steps.entries()) sums.push(step.map((value, c) => sums[k][c] + value));
  return sums;
}

function lineProfile(graph: ReturnType<typeof graphOf>, n: number): Profile {
  const at = (u: number) => graph([u]);
  const nodes = range(n + 1).map((i) => at(i / n));
  const k = nodes.map(({ curvatures: [value] }) => (Math.abs(value) < FLAT ? 0 : value));
  const anchors = range(n).flatMap((i) => {
    const before = k[i - 1] - k[i];
    const after = k[i + 1] - k[i];
    // Equation (12). A peak halfway between two samples is taken at the first.
    const isPeak = k[i] !== 0 && (before * after > 0 || (after === 0 && before * (k[i + 2] - k[i]) > 0));
    const peak = isPeak ? [(i + (before - after) / (2 * (before + after))) / n] : [];
    const next = k[i] ? k.findIndex((value, j) => j > i && value !== 0) : -1;
    const crosses = k[i] * k[next] < 0;
    return crosses ? [...peak, bisect((u) => at(u).curvatures[0] * k[i] > 0, i / n, next / n)] : peak;
  });
  // ∫ |k| dL is the angle turned, which holds also where a peak of k is narrower than the samples.
  const step = (i: number, u: number, end = at(u)) => [
    ((u - i / n) * (nodes[i].size + end.size)) / 2,
    Math.abs(end.angle - nodes[i].angle),
  ];
  const sums = runningSums(range(n).map((i) => step(i, (i + 1) / n, nodes[i + 1])));
  return {
    anchors: [0, ...anchors.sort((a, b) => a - b), 1],
    sums(u) {
      const i = Math.min(n - 1, Math.floor(u * n));
      return step(i, u).map((value, c) => sums[i][c] + value);
    },
  };
}

/** On surfaces and volumes, the marginal sums (16) and (19) by the midpoint rule, with the graph's own measure. */
export function profilesOf(shape: Patch, load: (x: number[]) => number, n: number): Profile[] {
  const graph = graphOf(shape, load);
  const dimension = shape.degrees.length;
  if (dimension === 1) return [lineProfile(graph, n)];
  const steps = range(dimension).map(() => range(n).map(() => [0, 0]));
  for (const index of gridIndices(steps.map(() => n))) {
    const { curvatures, size } = graph(index.map((i) => (i + 0.5) / n));
    const mean = curvatures.reduce((sum, value) => sum + Math.abs(value) / dimension, 0);
    for (const [axis, i] of index.entries()) {
      steps[axis][i][0] += size;
      steps[axis][i][1] += mean * size;
    }
  }
  return steps.map((line) => {
    const sums = runningSums(line);
    return {
      anchors: [0, 1],
      sums(u) {
        const i = Math.min(n - 1, Math.floor(u * n));
        return line[i].map((value, c) => sums[i][c] + (u * n - i) * value);
      },
    };
  });
}
