import { positive } from '../parameters.js';
import { section } from '../section.js';

/** Six uncoupled stiffnesses. */
export const diagonalSection = section({
  name: 'diagonal-section',
  parameters: { EA: 1e4, GA2: 1e4, GA3: 1e4, GJ: 100, EI2: 100, EI3: 100 },
  bounds: { EA: positive, GA2: positive, GA3: positive, GJ: positive, EI2: positive, EI3: positive },
  energy: ([e, g2, g3], [t, k2, k3], { EA, GA2, GA3, GJ, EI2, EI3 }) =>
    0.5 * (EA * e ** 2 + GA2 * g2 ** 2 + GA3 * g3 ** 2 + GJ * t ** 2 + EI2 * k2 ** 2 + EI3 * k3 ** 2),
});
