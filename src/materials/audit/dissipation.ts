// The second law, along seeded zigzags of strain at several rates: the work done covers the gain in free energy.
import { type Inelastic, storedEnergy } from '../../../laws/solid.js';
import { add, ddot, dev, identity, type Matrix, scale, subtract } from '../../../transforms/math/tensor.js';
import { randomStream } from '../../linalg/random.js';
import { onsetOf, randomDirection, sizeOf, strained, virginTangent } from './states.js';
import { short, verdict, type Verdict } from './verdict.js';

const STEPS_A_LEG = 25;

export function dissipationVerdict(law: Inelastic): Verdict {
  const { parameters: p } = law;
  const random = randomStream(2);
  const amount = Math.min(4 * onsetOf(law), 0.15);
  const rounding = 1e-13 * sizeOf(virginTangent(law)) * amount;
  const paths = [1e-3, 0.1, 10].map((dt) => {
    const first = dev(randomDirection(random));
    const second = randomDirection(random);
    const corners = [strained(amount, first), strained(-amount, first), strained(amount, second), identity(3)];
    return { label: `a cycle from rest through these corners, in ${STEPS_A_LEG} steps a leg`, corners, dt };
  });

  function faultAt({ corners, dt }: (typeof paths)[number]): string | undefined {
    let F = identity(3);
    let state = law.state;
    let P = scale(0, identity(3)) as Matrix;
    let work = 0;
    let gross = 0;
    for (const [leg, corner] of corners.entries()) {
      const change = scale(1 / STEPS_A_LEG, subtract(corner, F));
      for (let step = 1; step <= STEPS_A_LEG; step++) {
        const next = law.respond(add(F, change), state, p, dt);
        // The stress at one end of so short a step bounds its work from above.
        const supplied = Math.max(ddot(P, change), ddot(next.P, change));
        const slack = 1e-3 * sizeOf(next.P) * sizeOf(change) + rounding;
        const gain = storedEnergy(law, add(F, change), next.state, p)! - storedEnergy(law, F, state, p)!;
        F = add(F, change);
        state = next.state;
        P = next.P;
        work = work + supplied;
        gross = gross + slack;
        const when = `step ${step} of leg ${leg + 1}`;
        if (law.energy && !(gain <= supplied + slack))
          return `Dissipation is negative: in ${when} the free energy gains ${short(gain)}, from work of at most ${short(supplied)}.`;
        if (!(work >= -gross))
          return `Dissipation is negative: by ${when} the material has given out ${short(-work)} more work than it took in.`;
      }
    }
    return undefined;
  }
  return verdict('dissipation', paths, faultAt, () =>
    law.energy
      ? 'No step of three random cycles dissipates less than zero.'
      : 'Three random cycles give out no net work. With an energy, each step would be checked.',
  );
}
