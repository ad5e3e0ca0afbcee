import { lagrange, lineMesh, problem } from 'pistou/fem';

/**
 * A bar of unit stiffness that hardens from a stress of 1 with the slope ½, pulled by 2 × load at its end. At load 1
 * its strain is 3, of which 1 stays.
 */
export function hardeningBar({ divisions = 4, size = 1, modulus = 1, force = 2 } = {}) {
  const flow = (strain, { plastic }, { limit }) => Math.max(0, modulus * (strain - plastic) - limit - plastic) / 2;
  return problem({
    fields: { u: { space: lagrange(lineMesh({ divisions, size })) } },
    parameters: { limit: 1 },
    terms: [
      {
        state: { plastic: 0 },
        weak: ({ u }, { u: v }, { state, parameters }) =>
          modulus * (u.grad[0] - state.plastic - flow(u.grad[0], state, parameters)) * v.grad[0],
        update: ({ u }, { state, parameters }) => ({ plastic: state.plastic + flow(u.grad[0], state, parameters) }),
      },
      { on: 'right', energy: ({ u }, { load }) => -force * load * u.value },
    ],
    prescribed: [{ field: 'u', on: 'left' }],
  });
}
