import { integrate, type Problem, type ScalarAt, type State } from 'pistou/fem';
import { type Derivatives, exactAt } from 'pistou/physics';

type Parts = (u: Derivatives) => number[][];

/** For each list of `parts`, the integral of its squares: of the error of the field u, and of the exact solution. */
export function squaredNorms(
  problem: Problem<{ u: object }>,
  state: State,
  exact: (x: number[]) => number,
  parts: Parts,
): { errors: number[]; sizes: number[] } {
  const squares = (list: number[]) => list.reduce((sum, value) => sum + value ** 2, 0);
  const density = ({ u }: { u: ScalarAt }, { x }: { x: number[] }) => {
    const computed = parts(u);
    const wanted = parts(exactAt(exact, x));
    const errors = computed.map((list, k) => squares(list.map((value, i) => value - wanted[k][i])));
    return { errors, sizes: wanted.map(squares) };
  };
  return integrate(problem, state, density, { rule: 2 * problem.fields.u.space.degree + 2 });
}

/** Full norms, from the squares of seminorms. */
export const fullNorms = (squares: number[]): number[] =>
  squares.map((_, k) => Math.sqrt(squares.slice(0, k + 1).reduce((sum, square) => sum + square)));
