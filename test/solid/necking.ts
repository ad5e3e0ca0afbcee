// The upper half of a tapered round bar, 53.334 mm long, pulled by 7 mm at each end (Simo 1988). In N and mm.
import {
  add,
  ddot,
  det,
  dev,
  expm,
  identity,
  inverse,
  logm,
  matmul,
  scale,
  solveLocal,
  trace,
  transpose,
} from 'pistou';
import { boxMesh, mapMesh, probe, rectangleMesh, solve } from 'pistou/fem';
import { inelastic } from 'pistou/laws';
import { solid } from 'pistou/physics';

export const RADIUS = 6.413;
export const NECK = 0.982 * RADIUS;
const LENGTH = 26.667;

export const simoFlowStress = (strain) => 450 + 265 * (1 - Math.exp(-16.93 * strain)) + 129.24 * strain;

const pushed = (F, A) => matmul(matmul(F, A), transpose(F));

/** Simo's steel, as a user would write it: a radial return in the logarithmic strain. */
export const simoSteel = inelastic({
  kinematics: 'finite',
  symmetric: true,
  parameters: { G: 80_193.8, K: 164_206 },
  state: { inverseCp: identity(3), alpha: 0 },
  update(F, { inverseCp, alpha }, { G, K }) {
    const trial = scale(0.5, logm(pushed(F, inverseCp)));
    const q = 2 * G * Math.sqrt(1.5 * ddot(dev(trial), dev(trial)) + 1e-80);
    const flows = q > (1 + 1e-10) * simoFlowStress(alpha);
    const flow = flows ? solveLocal((x) => q - 3 * G * x - simoFlowStress(alpha + x), 0) : 0;
    const shear = scale(1 - (3 * G * flow) / q, dev(trial));
    const elastic = add(shear, scale(trace(trial) / 3, identity(3)));
    return {
      stress: scale(1 / det(F), add(scale(2 * G, shear), scale(K * trace(trial), identity(3)))),
      state: { inverseCp: pushed(inverse(F), expm(scale(2, elastic))), alpha: alpha + flow },
    };
  },
});

const radiusAt = (y) => NECK + ((RADIUS - NECK) * y) / LENGTH;

/** `grading` from 0 to 1 makes the cells at the neck shorter. */
export function barMesh(cell, [across, along], grading = 0) {
  const height = (t) => LENGTH * ((1 - grading) * t + grading * t ** 3);
  if (cell !== 'hex27') {
    const square = rectangleMesh({
      divisions: [across, along],
      degree: 2,
      serendipity: cell === 'quad8',
      cell: cell === 'tri6' ? 'tri' : 'quad',
    });
    return mapMesh(square, ([s, t]) => [s * radiusAt(height(t)), height(t)]);
  }
  // A quarter of the bar, whose section is a square mapped onto the disc.
  return mapMesh(boxMesh({ divisions: [across, along, across], degree: 2 }), ([a, t, b]) => {
    const r = radiusAt(height(t));
    return [r * a * Math.sqrt(1 - (b * b) / 2), height(t), r * b * Math.sqrt(1 - (a * a) / 2)];
  });
}

export function pulled(mesh, law, { mixed = true, ...options } = {}) {
  const isQuarter = mesh.dimension === 3;
  const planes = isQuarter ? ['bottom', 'left', 'back'] : ['bottom'];
  const supports = [...planes.map((on) => ({ on, symmetry: true })), { on: 'top', y: 7 }];
  const bar = solid({ mesh, law, mixed, supports, kinematics: isQuarter ? '3d' : 'axisymmetric' });
  const forces = [];
  const radii = [];
  function onStep(state, { whole }) {
    if (!whole) return;
    forces.push((isQuarter ? 4 : 1) * bar.reaction(state, 'top')[1]);
    radii.push(NECK + probe(bar.problem, state, isQuarter ? [NECK, 0, 0] : [NECK, 0], ({ u }) => u.value[0]));
  }
  return { ...solve(bar.problem, { steps: 25, onStep, ...options }), forces, radii };
}
