import { nonNegative, positive } from '../parameters.js';
import { viscosity } from '../transport.js';

/** A power law between two Newtonian plateaus. */
export const carreau = viscosity({
  name: 'carreau',
  parameters: { eta0: 0.00129, etaInfinity: 0, time: 0.112, n: 0.559 },
  bounds: { eta0: positive, etaInfinity: nonNegative, time: nonNegative, n: positive },
  units: { eta0: 'MPa s', etaInfinity: 'MPa s', time: 's', n: '1' },
  viscosity: (shearRateSquared, _T, { eta0, etaInfinity, time, n }) =>
    etaInfinity + (eta0 - etaInfinity) * (1 + time ** 2 * shearRateSquared) ** ((n - 1) / 2),
});
