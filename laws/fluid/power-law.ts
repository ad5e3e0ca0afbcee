import { positive } from '../parameters.js';
import { viscosity } from '../transport.js';

/** η = K γ̇ⁿ⁻¹ with γ̇ in 1/s. It levels off below `restRate`, so that it is finite at rest. */
export const powerLaw = viscosity({
  name: 'power-law',
  parameters: { K: 0.01, n: 0.5, restRate: 1e-6 },
  bounds: { K: positive, n: positive, restRate: positive },
  units: { K: 'MPa s', n: '1', restRate: '1/s' },
  viscosity: (shearRateSquared, _T, { K, n, restRate }) => K * (shearRateSquared + restRate ** 2) ** ((n - 1) / 2),
});
