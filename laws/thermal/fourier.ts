import { positive } from '../parameters.js';
import { conductivity } from '../transport.js';

/** The conductivity `k` at `Tref`, changing by the fraction `beta` with each kelvin. */
export const fourier = conductivity({
  name: 'fourier',
  parameters: { k: 1, beta: 0, Tref: 293.15 },
  bounds: { k: positive },
  units: { k: 'W/(m K)', beta: '1/K', Tref: 'K' },
  conductivity: (T, { k, beta, Tref }) => k * (1 + beta * (T - Tref)),
});
