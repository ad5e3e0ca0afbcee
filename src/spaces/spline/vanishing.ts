import { InputError } from '../../../transforms/errors.js';
import * as is from '../../../transforms/schema.js';
import { multiIndices } from '../../geometry/multi-index.js';
import { basisAt, binomial } from '../../geometry/spline/basis.js';
import { grevillePoints, homogeneousAt } from '../../geometry/spline/evaluate.js';
import { range } from '../../geometry/grid.js';
import { basisSize, interval } from '../../geometry/spline/knots.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { boundaryOf, sideLabel, sideLayer } from '../../geometry/spline/sides.js';
import { Triplets } from '../../linalg/triplets.js';
import type { Constraints } from '../space.js';
import { checkNotPeriodic } from './greville.js';
import { aSplineSpace } from './schemas.js';
import type { SplineSpace } from './types.js';

/** W⁽ᵏ⁾ / W across a side, or undefined if that varies along it. */
function weightRates(shape: Patch, side: number, order: number): number[] | undefined {
  const axis = side >> 1;
  const knots = shape.knots[axis];
  const alphas = multiIndices(shape.degrees.length, order);
  const rates = grevillePoints(boundaryOf(shape, side)).map((u) => {
    const jet = homogeneousAt(shape, u.toSpliced(axis, 0, knots.at(side & 1 ? -1 : 0)!), order);
    return range(order + 1).map((k) => jet[alphas.findIndex((alpha) => alpha[axis] === k)].at(-1)! / jet[0].at(-1)!);
  });
  const unit = (k: number) => Math.abs(rates[0][k]) + (knots.at(-1)! - knots[0]) ** -k;
  return rates.every((own) => own.every((rate, k) => Math.abs(rate - rates[0][k]) <= 1e-9 * unit(k)))
    ? rates[0]
    : undefined;
}

const someOrders = is.list(is.labelled('The order of a derivative', is.wholeNumber(0)));

/**
 * Rows for `constrained`: on each side of the group, the derivatives of the given orders vanish. They are taken along
 * the parameter that leaves the side. [0, 1] is a clamp.
 */
export function vanishing(space: SplineSpace, group: string, orders: number[]): Constraints {
  is.check(aSplineSpace, space, 'The first argument of vanishing');
  is.check(is.text, group, 'The group of vanishing');
  is.check(someOrders, orders, 'The orders of the derivatives');
  const { domain } = space;
  const highest = Math.max(0, ...orders);
  // N / W vanishes to all orders up to some k exactly when N does.
  const weighted = space.rational && !range(highest).every((k) => orders.includes(k));
  const entries = new Triplets();
  let row = 0;
  for (const part of domain.parts(group)) {
    const { patch, side } = part;
    if (side === undefined || part.cells)
      throw new InputError(`Derivatives can vanish on whole sides only, and group "${group}" is something else.`);
    checkNotPeriodic(space, part);
    const { bases, nodes } = space.patches[patch];
    const basis = bases[side >> 1];
    const { values } = basisAt(basis, interval(basis)[side & 1], highest);
    if (weighted) {
      const rates = weightRates(domain.patches[patch], side, highest);
      if (!rates)
        throw new InputError(
          `The weights vary along ${sideLabel(domain.patches, { patch, side })} in such a way that a derivative can vanish only with all lower ones. Set rational: false.`,
        );
      // Leibniz's rule for N = W R, solved for W R⁽ᵏ⁾.
      for (let k = 1; k <= highest; k++)
        for (let l = 1; l <= k; l++)
          values[k] = values[k].map((x, a) => x - binomial(k, l) * rates[l] * values[k - l][a]);
    }
    const layers = range(basis.degree + 1).map((depth) => sideLayer(bases.map(basisSize), side, depth));
    for (const k of orders)
      for (let along = 0; along < layers[0].length; along++, row++)
        layers.slice(0, k + 1).forEach((layer, depth) => {
          entries.add(row, nodes[layer[along]], values[k][side & 1 ? basis.degree - depth : depth]);
        });
  }
  return { ...entries.matrix(row, space.size), parametric: !weighted };
}
