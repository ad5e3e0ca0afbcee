// The audit of a beam's section: its derivatives, and a positive stiffness at rest.
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import type { Values } from '../../../laws/parameters.js';
import type { Section } from '../../../laws/section.js';
import { hessian } from '../../../transforms/derivatives.js';
import { type Audit, derivativeVerdict, verdict } from './verdict.js';

const NAMES = ['stretch', 'shear 2', 'shear 3', 'twist', 'curvature 2', 'curvature 3'];
const MIXED = [0.7, -0.4, 0.5, 0.9, -1, 0.6];

export function auditSection(law: Section): Omit<Audit, 'ok'> {
  const { parameters } = law;
  const energy = (e: number[], p: Values): number => law.energy(e.slice(0, 3), e.slice(3), p);
  const stiffness = hessian(energy);
  const rest = { label: 'rest', strains: NAMES.map(() => 0) };
  // Curvatures are sized by the radius of gyration, so that they strain the fibres as much as the stretch does.
  const K = stiffness(rest.strains, parameters);
  const gyration = Math.sqrt(Math.max(K[4][4], K[5][5]) / K[0][0]);
  const units = NAMES.map((_, i) => (i > 2 && gyration > 0 && gyration < Infinity ? 1 / gyration : 1));
  const trials = [
    rest,
    ...[0.01, -0.01].flatMap((size) =>
      NAMES.map((name, i) => ({
        label: `${size > 0 ? 'positive' : 'negative'} ${name}`,
        strains: units.map((unit, j) => (i === j ? size * unit : 0)),
      })),
    ),
    ...[1e-3, -0.05].map((size) => ({
      label: `all strains near ${size}`,
      strains: units.map((unit, i) => size * unit * MIXED[i]),
    })),
  ];
  const finite = verdict(
    'finite values',
    trials,
    ({ strains }) =>
      [energy(strains, parameters), ...stiffness(strains, parameters).flat()].every(Number.isFinite)
        ? undefined
        : 'The energy or its stiffness is not finite. Write it in squares of the strains, not in their norm.',
    () => 'The energy and its stiffness are finite.',
  );
  if (!finite.ok) return { checks: [finite], warnings: [] };
  const derivatives = derivativeVerdict(energy, trials, ({ strains }) => [
    [[strains, parameters], { wrt: 0, order: 2 }],
    [[strains, parameters], { wrt: 1, order: 1 }],
  ]);
  const soft = trials.find(({ strains }) => {
    const tangent = new Matrix(stiffness(strains, parameters));
    return !new CholeskyDecomposition(Matrix.add(tangent, tangent.transpose())).isPositiveDefinite();
  });
  return {
    checks: [finite, derivatives],
    warnings: soft ? [`The law loses stability: its stiffness is not positive definite at ${soft.label}.`] : [],
  };
}
