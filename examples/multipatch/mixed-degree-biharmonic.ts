import { study } from 'pistou/fem';
import { choices, collocated, parameters } from './_mixed-degree.js';

export default study({
  description:
    "The clamped biharmonic equation in the C⁴ space of degrees 5 and 9, collocated on an L-shape or on a file's bilinear patches.",
  parameters,
  choices,
  run: (settings, host) => collocated(4, settings, host),
});
