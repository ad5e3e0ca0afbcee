// The energies and momenta of a rod in motion, and their record in a report.
import { grad } from '../../../transforms/derivatives.js';
import { add, cross, dot } from '../../../transforms/math/tensor.js';
import { integrate } from '../../assembly/results.js';
import type { VectorAt } from '../../assembly/terms.js';
import type { Transient } from '../../solvers/dynamics/problem.js';
import type { Host } from '../../study/study.js';
import { kineticEnergy, spatial, tangentOf } from './densities.js';
import type { RodParameters } from './description.js';
import type { Density, RodResults, RodState } from './results.js';

/** Gravity's `potential` is zero at the start, and `energy` is the sum. The angular momentum is about the origin. */
export type Balance = Record<'kinetic' | 'strain' | 'potential' | 'energy', number> &
  Record<'momentum' | 'angularMomentum', number[]>;

export interface MotionResults {
  balance(state: RodState): Balance;
  /** An `onStep` that plots the balance, and animates the centreline with a frame at most every `interval` of time. */
  recorder(host: Host, interval?: number): (state: RodState) => void;
}

export function motionResults(
  problem: Transient<{ u: { components: number; order: 2 } }, RodParameters>,
  stored: Density,
  view: RodResults['view'],
): MotionResults {
  const densities = problem.withRates(({ u }, at): Balance => {
    const T = ([value, slope]: number[][]): number =>
      kineticEnergy({ u: { value, ds: () => slope } as unknown as VectorAt }, at, { u });
    const rates = [u.rate.value, u.rate.ds(1)];
    const [momentum, conjugate] = grad(T)(rates);
    const kinetic = T(rates);
    const strain = stored({ u }, at);
    const potential = -at.parameters.mass * dot(at.parameters.gravity, u.value);
    const angularMomentum = add(
      cross(spatial(add(at.x, u.value)), spatial(momentum)),
      cross(tangentOf(u, at).slope, spatial(conjugate)),
    );
    return { kinetic, strain, potential, energy: kinetic + strain + potential, momentum, angularMomentum };
  });
  const balance = (state: RodState): Balance => integrate(problem, state, densities);

  function recorder(host: Host, interval = 0): (state: RodState) => void {
    const times: number[] = [];
    const plot = (title: string, names: string[]): ((values: number[]) => void) => {
      const series = names.map((name) => ({ name, x: times, y: [] as number[] }));
      host.curve({ title, x: { label: 'time' }, y: { label: title.toLowerCase() }, series });
      return (values) => series.forEach(({ y }, k) => y.push(values[k]));
    };
    const energies = plot('Energy', ['kinetic', 'strain', 'potential', 'total']);
    const [linear, angular] = ['Momentum', 'Angular momentum'].map((title) => plot(title, ['x', 'y', 'z']));
    let due = 0;
    return (state) => {
      if (!host.out) return;
      const { kinetic, strain, potential, energy, momentum, angularMomentum } = balance(state);
      times.push(state.time);
      energies([kinetic, strain, potential, energy]);
      linear(spatial(momentum));
      angular(angularMomentum);
      if (state.time < due) return;
      due = state.time + interval * (1 - 1e-9);
      host.show(() => view(state));
    };
  }
  return { balance, recorder };
}
