// Where least squares starts from: the user's values brought to the scale of the data, then seeded guesses around them.
import { Matrix, solve } from 'ml-matrix';
import { dot } from '../../../transforms/math/tensor.js';
import { randomStream } from '../../linalg/random.js';
import { effective, evaluateAt, leastSquares, modelOf, norm, type Problem, type Solution } from './least-squares.js';

const clamped = ({ variables }: Problem, p: number[]): number[] =>
  p.map((value, j) => Math.min(variables[j].upper, Math.max(variables[j].lower, value)));

/**
 * Scales the parameters that are stresses, so that model and data are of one size whatever their units. Euler's
 * identity Σ dⱼ pⱼ ∂σ/∂pⱼ = σ gives the power dⱼ of stress in each.
 */
function matched(problem: Problem, at: Solution, free: number[]): Solution {
  const model = modelOf(problem, at);
  const active = effective(problem, at, free).filter((j) => at.p[j] !== 0);
  if (!active.length) return at;
  const A = active.map((j) => at.columns[j].map((slope) => slope * at.p[j]));
  const sizes = A.map(norm);
  const gram = A.map((a, k) => A.map((b, l) => dot(a, b) / (sizes[k] * sizes[l]) + (k === l ? 1e-13 : 0)));
  const powers = solve(new Matrix(gram), Matrix.columnVector(A.map((a, k) => dot(a, model) / sizes[k]))).getColumn(0);
  const factor = norm(problem.data) / norm(model);
  const p = [...at.p];
  active.forEach((j, k) => (p[j] *= factor ** Math.round(powers[k] / sizes[k])));
  const scaled = evaluateAt(problem, clamped(problem, p));
  const mismatch = scaled ? Math.abs(Math.log(norm(problem.data) / norm(modelOf(problem, scaled)))) : Infinity;
  return mismatch < Math.abs(Math.log(factor)) ? scaled! : at;
}

/** The start itself, or else the nearest point with one parameter changed at which the model has values. */
export function feasibleStart(problem: Problem, start: number[], free: number[]): Solution | undefined {
  let found = evaluateAt(problem, start);
  for (const factor of [4, 1 / 4, 30, 1 / 30, 1e3, 1e-3, 1e6, 1e-6])
    for (const j of free) found ??= evaluateAt(problem, clamped(problem, start.with(j, (start[j] || 1) * factor)));
  return found;
}

/** The best of several descents. The search ends early once enough of them agree on it. */
export function search(problem: Problem, start: Solution, free: number[], restarts: number): Solution {
  const random = randomStream(1);
  const first = matched(problem, start, free);
  const exact = 1e-20 * dot(problem.data, problem.data);
  const guess = (spread: number): Solution | undefined => {
    const p = first.p.map((value, j) => {
      if (!free.includes(j)) return value;
      const { lower, upper, typical } = problem.variables[j];
      if (upper - lower < Infinity) return lower + (0.1 + 0.8 * random()) * (upper - lower);
      return (value || typical) * Math.exp(spread * (2 * random() - 1)) * (lower < 0 && random() < 0.15 ? -1 : 1);
    });
    const at = evaluateAt(problem, clamped(problem, p));
    return at && matched(problem, at, free);
  };

  let [best, agreeing] = [leastSquares(problem, first, free, 200), 0];
  const enough = Math.max(2, effective(problem, best, free).length - 1);
  for (let attempt = 0; attempt < restarts && agreeing < enough && best.cost > exact; attempt++) {
    const spread = 1 + (attempt % 3);
    const from = guess(spread) ?? guess(spread) ?? guess(spread / 3);
    if (!from) continue;
    let found = leastSquares(problem, from, free, 40);
    if (!found.converged && found.cost < 1.5 * best.cost) found = leastSquares(problem, found, free, 160);
    if (found.cost < (1 - 1e-6) * best.cost) [best, agreeing] = [found, 0];
    else if (found.cost < (1 + 1e-6) * best.cost) agreeing++;
  }
  return best.converged ? best : leastSquares(problem, best, free, 1000);
}
