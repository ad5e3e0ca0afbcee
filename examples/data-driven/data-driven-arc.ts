import { norm, subtract } from 'pistou';
import { study } from 'pistou/fem';
import { solveOnManifold, solveWithLaw } from 'pistou/physics';
import { arc, laws } from './_arc.js';

export default study({
  description:
    'A clamped quarter-circle beam on a constitutive manifold, beside the ordinary solve (Gebhardt et al., §5).',
  parameters: { law: 'linear', load: 1, tolerance: 1e-12 },
  choices: { law: Object.keys(laws) },
  run({ law, load, tolerance }, host) {
    const { positions, directors, strain, stress, iterations, view } = solveOnManifold(arc, laws[law], {
      load,
      tolerance,
      weight: 1,
    });
    host.show(view);
    const ordinary = solveWithLaw(arc, laws[law], { load, tolerance });
    return {
      node11: positions[10],
      directors11: directors[10],
      strain8: strain[7],
      stress8: stress[7],
      iterations,
      distanceToLaw: norm(subtract(positions, ordinary.positions)),
    };
  },
});
