// Lagrange's inertial forces d/dt ∂T/∂q̇ − ∂T/∂q, generated from a kinetic energy T(q̇, q).
import { grad } from '../../../transforms/derivatives.js';
import { InputError } from '../../../transforms/errors.js';
import type { Point, VectorAt } from '../../assembly/terms.js';
import { blend, earlier } from './blend.js';
import { each, type Named, type Orders, previous, withRates } from './past.js';
import type { Scheme } from './schemes.js';
import type { Loose } from './theta.js';

export interface Kinetic extends Loose {
  kinetic(velocities: Named, at: Point, fields: Named): number;
}

export function kineticTerm({ kinetic, ...rest }: Kinetic, orders: Orders, scheme: Scheme): Loose {
  const moving = Object.keys(orders).filter((name) => orders[name] === 2);
  if (!moving.length) throw new InputError('A kinetic energy needs a field of order 2.');
  const ratesOf = (fields: Named, kind: 'rate' | 'acceleration'): Named =>
    Object.fromEntries(moving.map((name) => [name, (fields[name] as VectorAt & Named)[kind]]));
  const shifted = (fields: Named, s: number, by: Named): Named =>
    each(fields, (field, name) => (moving.includes(name) ? blend([1, s], [field, by[name]]) : field));
  // ∂T/∂q̇ · δq and ∂T/∂q · δq
  const momentum = (v: Named, at: Point, q: Named, tests: Named): number =>
    grad((s: number) => kinetic(shifted(v, s, tests), at, q))(0);
  const force = (v: Named, at: Point, q: Named, tests: Named): number =>
    grad((s: number) => kinetic(v, at, shifted(q, s, tests)))(0);

  const continuous: Loose['weak'] = (fields, tests, at) => {
    const rated = withRates(fields, at, orders, scheme);
    const v = ratesOf(rated, 'rate');
    const a = ratesOf(rated, 'acceleration');
    const later = (t: number): number =>
      momentum(shifted(v, t, a), earlier(at, -t / at.dt), shifted(fields, t, v), tests);
    return grad(later)(0) - force(v, at, fields, tests);
  };

  const midpoint: Loose['weak'] = (fields, tests, at) => {
    const [then, now] = [true, false].map((before) => withRates(fields, at, orders, scheme, before));
    const vThen = ratesOf(then, 'rate');
    const vNow = ratesOf(now, 'rate');
    const mean = each(vNow, (v, name) => blend([0.5, 0.5], [v, vThen[name]]));
    const middle = each(fields, (q, name) => (name in orders ? blend([0.5, 0.5], [q, fields[previous(name)]]) : q));
    const change = momentum(vNow, at, now, tests) - momentum(vThen, earlier(at, 1), then, tests);
    return change / at.dt - force(mean, earlier(at, 0.5), middle, tests);
  };
  return { ...rest, weak: scheme.name === 'hybrid' ? midpoint : continuous };
}
