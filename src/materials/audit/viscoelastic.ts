// The audit of a viscoelastic fluid, above all at Ψ = 0 and at equal eigenvalues, where flows start.
import type { Values } from '../../../laws/parameters.js';
import { componentsOf, lacksThirdDirection, tensorOf, type Viscoelastic } from '../../../laws/viscoelastic.js';
import { ddot, matmul, norm, subtract, transpose } from '../../../transforms/math/tensor.js';
import { type Audit, derivativeVerdict, short, verdict } from './verdict.js';

const STATES = {
  rest: [0, 0, 0, 0],
  'equal stretches': [0.1, 0, 0.1, 0.1],
  'slow shear': [1e-3, 0.02, -5e-4, 0],
  'fast shear': [0.97, 0.62, -0.28, -0.05],
};
const ROTATION = [
  [0.6, -0.8, 0],
  [0.8, 0.6, 0],
  [0, 0, 1],
];

export function auditViscoelastic(law: Viscoelastic): Omit<Audit, 'ok'> {
  const { polymer, parameters, outOfPlane } = law;
  const trials = Object.entries(STATES).map(([label, all]) => ({ label, Psi: all.slice(0, outOfPlane ? 4 : 3) }));
  const response = (Psi: number[], p: Values): number[] => {
    const { stress, relaxation } = polymer(tensorOf(Psi), p);
    return [...componentsOf(stress), ...componentsOf(relaxation)];
  };
  const finite = verdict(
    'finite values',
    trials,
    ({ Psi }) => (response(Psi, parameters).every(Number.isFinite) ? undefined : 'The response is not finite.'),
    () => 'Stress and relaxation are finite.',
  );
  if (!finite.ok) return { checks: [finite], warnings: [] };

  const { etaP, lambda } = parameters as Record<string, number>;
  const dimension = outOfPlane ? 3 : 2;
  const Q = ROTATION.slice(0, dimension).map((row) => row.slice(0, dimension));
  const turned = (A: number[][]): number[][] => matmul(matmul(Q, A), transpose(Q));
  const sizes = [
    ['stress', etaP / lambda],
    ['relaxation', 1 / lambda],
  ] as const;
  const checks = [
    finite,
    // The stabilisation reads the stress's slope, so Newton's method needs its second derivatives.
    derivativeVerdict(response, trials, ({ Psi }) => [[[Psi, parameters], { order: 2 }]]),
    verdict(
      'reference state',
      trials.slice(0, 1),
      ({ Psi }) => {
        const size = lambda * norm(polymer(tensorOf(Psi), parameters).relaxation);
        return size < 1e-10 ? undefined : `At Ψ = 0 the relaxation is ${short(size)}/λ, so that is not its rest.`;
      },
      () => 'Nothing relaxes at Ψ = 0.',
    ),
    verdict(
      'objectivity',
      trials,
      ({ Psi }) => {
        const [a, b] = [tensorOf(Psi), turned(tensorOf(Psi))].map((A) => polymer(A, parameters));
        const off = sizes.find(([key, size]) => norm(subtract(turned(a[key]), b[key])) > 1e-8 * (size + norm(a[key])));
        return off && `The ${off[0]} does not turn with Ψ.`;
      },
      () => 'Stress and relaxation turn with Ψ.',
    ),
    verdict(
      'dissipation',
      trials.slice(1),
      ({ Psi }) => {
        const { stress, relaxation } = polymer(tensorOf(Psi), parameters);
        const power = ddot(stress, relaxation) / 2;
        return power >= 0 ? undefined : `Dissipation is negative: stress : relaxation / 2 is ${short(power)}.`;
      },
      () => 'Relaxation never stores energy.',
    ),
    verdict(
      'plane flow',
      trials.slice(-1),
      () => (lacksThirdDirection(law) ? 'A plane flow changes Ψ₃₃ or depends on it. Set outOfPlane: true.' : undefined),
      () => (outOfPlane ? 'Ψ₃₃ is an unknown.' : 'Ψ₃₃ stays zero.'),
    ),
  ];
  return { checks, warnings: [] };
}
