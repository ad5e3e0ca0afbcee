import { study } from 'pistou/fem';
import { choices, collocated, parameters } from './_mixed-degree.js';

export default study({
  description:
    "Poisson's equation in the C² space of degrees 3 and 5, collocated on an L-shape or on a file's bilinear patches.",
  parameters,
  choices,
  run: (settings, host) => collocated(2, settings, host),
});
