// The assembler integrates with |det J|, so an inverted element would give numbers without a word.
import { SolveError } from '../../../transforms/errors.js';
import type { Point, State } from '../../assembly/terms.js';
import { planOf, valuePlan } from '../../assembly/plans.js';
import { maxNorm } from '../../linalg/vectors.js';
import { Assembler } from '../../assembly/assembler.js';
import type { Domain } from '../../spaces/space.js';

/** An element whose Jacobian falls to this share of its first value counts as flat. */
const FLAT = 1e-6;

const jacobian = (_: unknown, at: Point): number => at.jacobian;

/** Returns a check of det J at the nodes and the quadrature points. Points where the domain is collapsed are left out. */
export function validityCheck(domain: Domain): (geometry: Float64Array) => void {
  const assembler = new Assembler({ domain, fields: {}, parameters: {} });
  const blocks = domain.plot().blocks.filter(({ nodes }) => nodes.length);
  const nodes = { name: 'the nodes', blocks: blocks.map(({ points }) => ({ sides: [points] })) };
  const jobs = [{ rule: 2 * domain.geometry.space.degree }, { on: nodes }].map((place) => {
    const form = assembler.form('value', jacobian, place);
    return { form, plan: planOf(form.integrand, 'values false', (integrand) => valuePlan(integrand, false)) };
  });
  const rest: Omit<State, 'geometry'> = { parameters: {}, load: 0, time: 0, dt: 0, step: 0, fields: {}, points: [] };
  const jacobians = (geometry: Float64Array): Float64Array[] => assembler.run({ ...rest, geometry }, jobs).pointwise;
  const first = jacobians(domain.geometry.coefficients);
  const collapsed = 1e-13 * maxNorm(first[0]);
  return (geometry) =>
    jacobians(geometry).forEach((values, j) => {
      const q = values.findIndex((J, k) => Math.abs(first[j][k]) > collapsed && !(J / first[j][k] > FLAT));
      if (q < 0) return;
      const { block, firstPoint } = jobs[j].form.batches.findLast((batch) => batch.firstPoint <= q)!;
      const { cells, perCell } = block.sides[0];
      throw new SolveError(`The design inverts ${domain.describe(cells[Math.floor((q - firstPoint) / perCell)])}.`);
    });
}
