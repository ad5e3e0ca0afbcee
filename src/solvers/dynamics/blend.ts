// Linear combinations of fields at a point. They are compiled with the term, so what it does not read costs nothing.
import type { Point, VectorAt } from '../../assembly/terms.js';

type Nested = number | Nested[];

const sumOf = (factors: number[], items: Nested[]): Nested =>
  Array.isArray(items[0])
    ? items[0].map((_, i) => {
        const entries = items.map((item) => (item as Nested[])[i]);
        return sumOf(factors, entries);
      })
    : (items as number[]).reduce((sum, item, k) => sum + factors[k] * item, 0);

/** Further fields that a blend carries, built when they are read. */
export interface Rates {
  rate(): VectorAt;
  acceleration(): VectorAt;
}

/** Σ factors[k] · parts[k]. The parts may also be scalar fields. */
export function blend(factors: number[], parts: VectorAt[], rates?: Rates): VectorAt {
  const sum = <T extends Nested>(read: (part: VectorAt) => T): T => sumOf(factors, parts.map(read)) as T;
  const blended: VectorAt & Record<keyof Rates, unknown> = {
    value: sum((part) => part.value),
    grad: sum((part) => part.grad),
    get hess() {
      return sum((part) => part.hess);
    },
    d: (...axes) => sum((part) => part.d(...axes)),
    ds: (k) => sum((part) => part.ds(k)),
    local: (...axes) => sum((part) => part.local(...axes)),
    get other() {
      const others = parts.map((part) => part.other);
      return blend(
        factors,
        others,
        rates && { rate: () => rates.rate().other, acceleration: () => rates.acceleration().other },
      );
    },
    get rate() {
      return rates?.rate();
    },
    get acceleration() {
      return rates?.acceleration();
    },
  };
  return blended;
}

/** The same point at an earlier time within the step. */
export function earlier<P, S>(at: Point<P, S>, fraction: number): Point<P, S> {
  const { parameters, load, dt, step, x, geometry, jacobian, state } = at;
  return {
    ...{ parameters, load, dt, step, x, geometry, jacobian, state },
    time: at.time - fraction * dt,
    get normal() {
      return at.normal;
    },
  };
}
