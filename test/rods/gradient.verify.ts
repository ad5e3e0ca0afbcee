import { dot } from 'pistou';
import { checkGradient, design } from 'pistou/design';
import { generalisedAlpha, hybridScheme } from 'pistou/fem';
import { movingRod } from 'pistou/physics';
import { expect, test } from 'vitest';
import { stiffness } from './cases.js';

test.each([hybridScheme(), generalisedAlpha(0.7)])('the gradient of a rod in motion has order 2, by %o', (scheme) => {
  const model = movingRod({
    ...{ from: [0, 0, 0], to: [2, 0, 0], elements: 3, section: stiffness(200, 2), left: 'clamped', scheme },
    ...{ mass: 1, rotaryInertia: 0.01, gravity: [0, 0, -2] },
    loads: [{ at: 2, force: [0, 2, 0], history: (time) => Math.cos(2 * time) }],
    fluid: { density: 5, diameter: 0.1, addedMass: 1, normalDrag: 1 },
  });
  const swing = design(model.problem, {
    variables: { EA: 200, EI: 2, mass: 1, push: 2, drag: 1, length: 2 },
    changes: ({ EA, EI, mass, push, drag, length }) => ({
      parameters: {
        section: { EA, EI2: EI, EI3: EI },
        mass,
        loads: [{ force: [0, push, 0] }],
        fluid: { normalDrag: drag },
      },
      points: [0, 0, 0, length, 0, 0],
    }),
    quantities: {
      tip: { sum: ({ u }) => u.value, ...model.station() },
      speed: { integral: model.problem.withRates(({ u }) => dot(u.rate.value, u.rate.value)) },
    },
    objective: ({ tip, speed }) => dot(tip, tip) + speed,
    solve: { duration: 0.6, steps: 12 },
    checkpoints: 4,
  });
  const { ok, order } = checkGradient(swing, { entries: 6 });
  expect(Math.abs(order - 2)).toBeLessThan(0.05);
  expect(ok).toBe(true);
});
