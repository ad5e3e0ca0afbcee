// From changed points, weights and offsets to the coefficients of the geometry, with the products with the derivative.
import { SolveError } from '../../../transforms/errors.js';
import { axpy } from '../../linalg/vectors.js';
import type { Domain } from '../../spaces/space.js';
import type { Morph } from '../definition.js';
import { flatNet, homogeneous, type Net } from './net.js';

export type Moves = Partial<Net & { offsets: Float64Array }>;

export class Geometry {
  private readonly net: Net;

  constructor(
    private readonly domain: Domain,
    private readonly morph?: Morph,
  ) {
    this.net = flatNet(domain);
  }

  private moved(points: Float64Array, offsets?: Float64Array): Float64Array {
    return offsets ? axpy(1, this.morph!.apply(offsets), points.slice()) : points.slice();
  }

  coefficients({ points = this.net.points, weights = this.net.weights, offsets }: Moves): Float64Array {
    const bad = weights.findIndex((w) => w <= 0);
    if (bad >= 0) throw new SolveError(`The weight of control point ${bad} is ${weights[bad]}, but must be positive.`);
    const x = this.moved(points, offsets);
    return weights.length ? homogeneous(this.domain.dimension, weights, (k, a) => weights[a] * x[k]) : x;
  }

  push(coefficients: Float64Array, direction: Moves): Float64Array {
    const { points: x, weights: w } = flatNet(this.domain, coefficients);
    const dx = this.moved(direction.points ?? new Float64Array(x.length), direction.offsets);
    const dw = direction.weights ?? new Float64Array(w.length);
    return w.length ? homogeneous(this.domain.dimension, dw, (k, a) => w[a] * dx[k] + dw[a] * x[k]) : dx;
  }

  pull(coefficients: Float64Array, bar: Float64Array): Moves {
    const { dimension } = this.domain;
    const { points: x, weights: w } = flatNet(this.domain, coefficients);
    const points = w.length ? new Float64Array(x.length) : bar;
    const weights = w.map((weight, a) => {
      let sum = bar[a * (dimension + 1) + dimension];
      for (let k = a * dimension; k < (a + 1) * dimension; k++) {
        points[k] = weight * bar[k + a];
        sum += x[k] * bar[k + a];
      }
      return sum;
    });
    return { points, weights, offsets: this.morph?.transpose(points) };
  }
}
