import { describe, test } from 'vitest';
import { kinds, ringSpace } from './kinds.js';
import { expectModesAgree, expectSecondOrder, plasticBody, plasticDesign, rubberBody, rubberDesign } from './models.js';

describe.each([
  ['a hyperelastic solid', rubberBody, rubberDesign],
  ['a plastic history', plasticBody, plasticDesign],
])('%s', (_, bodyOn, designOf) => {
  test.each(Object.keys(kinds))('has second-order remainders for %s', (kind) => {
    const [spline, part] = kinds[kind];
    const body = bodyOn(spline ? ringSpace() : undefined);
    const study = designOf(body, part(body));
    expectSecondOrder(study);
    expectModesAgree(study);
  });
});
