// What flows through an interface, from the source of the terms on either side of it.
import { grad } from '../../../transforms/derivatives.js';
import { InputError } from '../../../transforms/errors.js';
import { matvec } from '../../../transforms/math/tensor.js';
import type { Problem } from '../../assembly/problem.js';
import type { Point, Term, VectorAt } from '../../assembly/terms.js';
import { sideLabel } from '../../geometry/spline/sides.js';
import type { Region } from '../../spaces/space.js';
import type { SidePair } from '../../spaces/spline/interface-region.js';
import type { SplineDomain } from '../../spaces/spline/types.js';

export type At = Record<string, VectorAt>;

/** The components of a scalar or vector. */
export const listed = <T>(value: T[], scalar: boolean): T[] => (scalar ? [value as T] : value);

function secondOrderOnly(): never {
  throw new InputError("Nitsche's coupling is for terms that read no more than the value and the gradient.");
}

const withGradient = (value: number[], gradient: number[][]): VectorAt =>
  ({
    value,
    grad: gradient,
    get hess() {
      return secondOrderOnly();
    },
    d: secondOrderOnly,
    ds: secondOrderOnly,
    local: secondOrderOnly,
  }) as unknown as VectorAt;

/** (∂W/∂∇u) n for an energy W, and the factor of ∇v, times n, for a weak form. `at.normal` is the first side's. */
export function fluxOf(terms: Term[], field: string, scalar: boolean): (fields: At, at: Point) => number[] {
  return (fields, at) => {
    const u = fields[field];
    const density = (gradient: number[][]): number => {
      const varied = { ...fields, [field]: withGradient(u.value, gradient) } as never;
      const plain = { ...fields, [field]: withGradient(u.value, u.grad) } as never;
      return terms.reduce(
        (sum, term) => sum + (term.energy ? term.energy(varied, at) : term.weak!(plain, varied, at)),
        0,
      );
    };
    return matvec(listed(grad(density)(u.grad), scalar), at.normal);
  };
}

export const otherSide = (fields: At): At =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.other]));

/** For each side of an interface, the numbers of the terms that act on its cells. */
export function termsBeside(problem: Problem): (pair: SidePair, region: Region) => number[][] {
  const cellsOf = problem.system.terms.map(({ form }) => {
    const inside = form.region.blocks.filter(({ sides, weights }) => weights && !sides[0].normals);
    return new Set(inside.flatMap(({ sides }) => [...sides[0].cells]));
  });
  return (pair, { blocks }) =>
    pair.sides.map((side, s) => {
      const cells = blocks.flatMap(({ sides }) => [...sides[s].cells]);
      const label = sideLabel((problem.domain as SplineDomain).patches, side);
      return problem.definition.terms.flatMap((term, k) => {
        if (!cells.some((cell) => cellsOf[k].has(cell))) return [];
        const name = `term ${term.name ?? k + 1}`;
        if (!cells.every((cell) => cellsOf[k].has(cell)))
          throw new InputError(
            `Nitsche's coupling needs the same terms all along ${label}, but ${name} covers a part.`,
          );
        if (term.state !== undefined)
          throw new InputError(
            `Nitsche's coupling cannot read the point variables of ${name} on ${label}. Use "lagrange" or "augmented".`,
          );
        return [k];
      });
    });
}
