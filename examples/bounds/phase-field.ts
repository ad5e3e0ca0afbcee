import { ddot, dot, sym, trace } from 'pistou';
import {
  integrate,
  lagrange,
  mapMesh,
  problem,
  reaction,
  rectangleMesh,
  type ScalarAt,
  solve,
  study,
  type VectorAt,
  view,
  withGroup,
} from 'pistou/fem';

/** What is left of the stiffness in a crack, so that the broken pieces stay determined. */
const RESIDUAL = 1e-7;

interface Material {
  lambda: number;
  mu: number;
  toughness: number;
  width: number;
}

function elasticEnergy(u: VectorAt, d: ScalarAt, { lambda, mu }: Material): number {
  const strain = sym(u.grad);
  return ((1 - d.value) ** 2 + RESIDUAL) * (0.5 * lambda * trace(strain) ** 2 + mu * ddot(strain, strain));
}

/** The AT1 model (Pham, Amor, Marigo and Maurini 2011), whose damage is zero away from the crack. */
const crackEnergy = (d: ScalarAt, { toughness, width }: Material): number =>
  (3 / 8) * toughness * (d.value / width + width * dot(d.grad, d.grad));

export default study({
  description: 'Phase-field fracture of a unit plate with a notch to its centre, pulled until it parts. In kN and mm.',
  parameters: { lambda: 121.15, mu: 80.77, toughness: 2.7e-3, width: 0.04, pull: 0.012, elements: 80, steps: 30 },
  run({ pull, elements, steps, ...material }, host) {
    // The upper half, with cells that get finer towards the crack. The notch is the part of its base that is not held.
    const square = rectangleMesh({ divisions: [elements, Math.ceil(elements / 3)] });
    const half = mapMesh(square, ([x, t]) => [x, 0.5 * (0.1 * t + 0.9 * t ** 3)]);
    const space = lagrange(withGroup(half, 'ligament', { nodes: ([x, y]) => y === 0 && x > 0.5 - 1e-9 }));
    const plate = problem({
      fields: {
        u: { space, components: 2 },
        // A crack does not heal: the damage stays above that of the last step.
        d: { space, bounds: { lower: 'before', upper: 1 } },
        before: { space, known: true, next: ({ d }) => d },
      },
      parameters: material,
      terms: [{ energy: ({ u, d }, { parameters }) => elasticEnergy(u, d, parameters) + crackEnergy(d, parameters) }],
      prescribed: [
        { field: 'u', on: 'ligament', components: [1] },
        { field: 'u', on: 'top', value: [0, pull / 2] },
      ],
    });

    const x = [0];
    const y = [0];
    host.curve({
      title: 'Force against displacement',
      x: { label: 'Displacement' },
      y: { label: 'Force' },
      series: [{ name: 'Force', x, y, style: 'both' }],
    });
    const { state, iterations } = solve(plate, {
      steps,
      alternate: [['u'], ['d']],
      tolerance: 1e-5,
      onStep(step) {
        host.show(() => view(plate, step, [{ values: ({ d }) => ({ damage: d.value }) }]));
        x.push(step.load * pull);
        y.push(reaction(plate, step, { field: 'u', on: 'top' })[1]);
      },
    });
    return {
      peakForce: Math.max(...y),
      lastForce: y.at(-1),
      crackEnergy: 2 * integrate(plate, state, ({ d }, { parameters }) => crackEnergy(d, parameters)),
      iterations,
    };
  },
});
