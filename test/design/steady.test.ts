import { design } from 'pistou/design';
import { describe, test } from 'vitest';
import { kinds, ringSpace } from './kinds.js';
import { expectModesAgree, expectSecondOrder, rubberBody, rubberQuantities } from './models.js';

describe('a hyperelastic solid', () => {
  const objective = ({ energy, area, force, edge }) =>
    (100 * energy) / area + force[0] ** 2 + force[1] + edge.reduce((sum, [v, x]) => sum + (v * x) ** 2, 0);
  test.each(Object.keys(kinds))('has second-order remainders for %s', (kind) => {
    const [spline, part] = kinds[kind];
    const body = rubberBody(spline ? ringSpace() : undefined);
    const study = design(body, { ...part(body), quantities: rubberQuantities, objective });
    expectSecondOrder(study);
    expectModesAgree(study);
  });
});
