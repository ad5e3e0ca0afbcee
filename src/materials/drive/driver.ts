// Takes a material point along a path under mixed control, carrying derivatives with respect to its parameters.
import { LuDecomposition, Matrix } from 'ml-matrix';
import { isSmallStrain } from '../../../laws/solid.js';
import { SolveError } from '../../../transforms/errors.js';
import { packed } from '../kernel.js';
import { INPUT, OUTPUT, type Point } from './point.js';

export interface Path {
  /** For each component, the output that is prescribed. */
  control: number[];
  /** The path starts from rest at time 0, and is linear between these. */
  steps: { time: number; targets: number[] }[];
}

export interface Sample {
  time: number;
  outputs: number[];
  /** The derivatives of the outputs with respect to each parameter that was asked for. */
  derivatives: number[][];
}

export interface DriveOptions {
  /** Positions among the packed parameters. */
  wrt?: number[];
  substeps?: number;
  /** The elastic compliance and its derivatives, for a path that prescribes the permanent strain. */
  compliance?: { value: number; derivatives: number[] };
}

const MAX_ITERATIONS = 25;
const MAX_CUTS = 10;

function largest(x: ArrayLike<number>, count: number): number {
  let size = 0;
  for (let i = 0; i < count; i++) size = Math.max(size, Math.abs(x[i]));
  return size;
}

/** Yields a sample for each step, and throws a `SolveError` at the first that cannot be reached. */
export function* drive(
  point: Point,
  parameters: number[],
  { control, steps }: Path,
  options: DriveOptions = {},
): Generator<Sample> {
  const { wrt = [], substeps = 1, compliance } = options;
  const { inputs: n, outputs: m, states } = point;
  const finite = !isSmallStrain(point.law);
  const x = new Float64Array(2 * n);
  x.set([compliance?.value ?? 0, ...packed(point.law.state), ...parameters], INPUT.compliance);
  const seeds = wrt.map((j, k) => {
    const seed = new Float64Array(n);
    seed[INPUT.state + states + j] = 1;
    seed[INPUT.compliance] = compliance?.derivatives[k] ?? 0;
    return seed;
  });
  const jacobian = new Matrix(6, 6);

  const hasYielded = (y: number[]): boolean =>
    y.slice(OUTPUT.state, m).some((value, i) => value !== x[INPUT.state + i]);

  /** Newton's method. Its first iteration, from the last converged strains, is the predictor. */
  function balance(targets: number[]): { y: number[]; lu: LuDecomposition } {
    let reach = 1e-7;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      if (finite && Math.min(x[0], x[1], point.incompressible ? 0 : x[2]) <= -1)
        throw new SolveError('A stretch is not positive.');
      const y = point.stiffness(x);
      if (!Number.isFinite(largest(y, y.length)))
        throw new SolveError('The stress or its tangent is not finite there.');
      for (let i = 0; i < 6; i++) for (let j = 0; j < 6; j++) jacobian.set(i, j, y[m * (j + 1) + control[i]]);
      // Short of yield the permanent strain has no slope to follow, so the axial strain grows until it has one.
      if (control[0] === OUTPUT.permanent && !hasYielded(y)) {
        jacobian.setRow(0, [1, 0, 0, 0, 0, 0]);
        y[OUTPUT.permanent] = targets[0] - Math.max(targets[0] - y[OUTPUT.permanent], (reach *= 4));
      }
      const lu = new LuDecomposition(jacobian);
      if (lu.isSingular()) throw new SolveError('The tangent is singular: the material can carry no more.');
      const change = lu.solve(Matrix.columnVector(control.map((output, i) => targets[i] - y[output]))).getColumn(0);
      // Round-off in a nearly singular tangent may keep the tighter tolerance out of reach.
      if (largest(change, 6) <= (iteration < 8 ? 1 : 1000) * (1e-15 + 1e-12 * largest(x, 6))) return { y, lu };
      for (let i = 0; i < 6; i++) x[i] = control[i] === i ? targets[i] : x[i] + change[i];
    }
    throw new SolveError("Newton's method finds no equilibrium: the material may have reached its limit.");
  }

  /** By the implicit function theorem: the strains change so that the prescribed outputs do not. */
  function differentiate(y: number[], lu: LuDecomposition): number[][] {
    if (!seeds.length) return [];
    const derivatives = seeds.map((seed) => (x.set(seed, n), point.seeded(x).slice(m)));
    const changes = lu.solve(new Matrix(control.map((output) => derivatives.map((dy) => -dy[output]))));
    derivatives.forEach((dy, k) => {
      for (let j = 0; j < 6; j++) {
        const change = changes.get(j, k);
        if (change !== 0) for (let i = 0; i < m; i++) dy[i] += y[m * (j + 1) + i] * change;
      }
      for (let i = 0; i < states; i++) seeds[k][INPUT.state + i] = dy[OUTPUT.state + i];
    });
    return derivatives;
  }

  type Step = Path['steps'][number];
  const between = (from: Step, to: Step, share: number): Step =>
    share === 1
      ? to
      : {
          time: from.time + share * (to.time - from.time),
          targets: from.targets.map((value, i) => value + share * (to.targets[i] - value)),
        };

  function advance(from: Step, to: Step, cuts: number): Sample {
    const start = x.slice(0, 6);
    // A law may divide by its time step.
    x[INPUT.dt] = Math.max(to.time - from.time, 1e-30);
    try {
      const { y, lu } = balance(to.targets);
      const derivatives = differentiate(y, lu);
      for (let i = 0; i < states; i++) x[INPUT.state + i] = y[OUTPUT.state + i];
      return { time: to.time, outputs: y.slice(0, m), derivatives };
    } catch (error) {
      if (!(error instanceof SolveError) || cuts === MAX_CUTS) throw error;
      x.set(start);
      const middle = between(from, to, 0.5);
      advance(from, middle, cuts + 1);
      return advance(middle, to, cuts + 1);
    }
  }

  let last: Step = { time: 0, targets: [0, 0, 0, 0, 0, 0] };
  for (const step of steps) {
    let sample!: Sample;
    for (let k = 0; k < substeps; k++)
      sample = advance(between(last, step, k / substeps), between(last, step, (k + 1) / substeps), 0);
    last = step;
    yield sample;
  }
}
