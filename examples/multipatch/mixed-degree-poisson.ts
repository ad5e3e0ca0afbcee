import { study } from 'pistou/fem';
import { collocated } from './_mixed-degree.js';

export default study({
  description:
    "Poisson's equation in the C² space of degrees 3 and 5, collocated on an L-shape or on a file's bilinear patches.",
  parameters: { elements: 16, geometry: '' },
  run: (parameters, host) => collocated(2, parameters, host),
});
