import { positive } from '../parameters.js';
import { viscosity } from '../transport.js';

/** A constant viscosity. */
export const newtonian = viscosity({
  name: 'newtonian',
  parameters: { eta: 1 },
  bounds: { eta: positive },
  units: { eta: 'MPa s' },
  viscosity: (_shearRateSquared, _T, { eta }) => eta,
});
