// Terms on a slab are written as in space. Here the last coordinate of the assembler's points becomes their time.
import { InputError } from '../../../transforms/errors.js';
import { dot } from '../../../transforms/math/tensor.js';
import { memo } from '../../../transforms/memo.js';
import type { Point, ScalarAt, VectorAt } from '../../assembly/terms.js';

/** `rate.value` is ∂/∂t at a fixed position, however the mesh moves. */
export type SlabScalar = ScalarAt & { rate: { value: number } };
export type SlabVector = VectorAt & { rate: { value: number[] } };
export type SlabFields<F> = { [K in keyof F]: F[K] extends { components: number } ? SlabVector : SlabScalar };

/** `time` is the point's own, and `dt` the slab's duration. `normal` and `jacobian` are those in space. */
export interface SlabPoint<P = object> extends Point<P> {
  /** The duration of the cell's own layer. */
  layer: number;
  meshVelocity: number[];
}

type Raw = Record<string, ScalarAt | VectorAt>;

function missing(): never {
  throw new InputError('On a slab, a field has only value, grad, hess and rate.value, and a point has no geometry.');
}

function fieldInSpace({ value, grad }: ScalarAt | VectorAt, d: number): unknown {
  const each = <T>(take: (slopes: number[]) => T): T | T[] =>
    Array.isArray(value) ? (grad as number[][]).map(take) : take(grad as number[]);
  const zeros = (): number[] => new Array<number>(d).fill(0);
  return {
    value,
    grad: each((slopes) => slopes.slice(0, d)),
    rate: { value: each((slopes) => slopes[d]) },
    // At any one time, the elements are linear in space.
    hess: each(() => zeros().map(zeros)),
    d: missing,
    ds: missing,
    local: missing,
  };
}

const fieldsInSpace = <F>(fields: Raw, d: number): SlabFields<F> =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, fieldInSpace(field, d)])) as SlabFields<F>;

/** The length of the space-time normal's part in space, which takes the measure of a slab's side to dΓ dt. */
function tilt({ normal }: Point): number {
  const n = normal.slice(0, -1);
  return Math.sqrt(dot(n, n));
}

function pointInSpace<P extends object>(at: Point<P>, side: boolean): SlabPoint<P> {
  const d = at.x.length - 1;
  // A cell's last coordinate runs up a column of nodes.
  const up = at.geometry.local(d);
  return {
    parameters: at.parameters,
    load: at.load,
    dt: at.dt,
    step: at.step,
    x: at.x.slice(0, d),
    time: at.x[d],
    jacobian: Math.abs(at.jacobian) / up[d],
    state: undefined,
    get geometry() {
      return missing();
    },
    layer: up[d],
    meshVelocity: up.slice(0, d).map((dx) => dx / up[d]),
    get normal() {
      if (!side) throw new InputError('Only a point of a boundary has a normal.');
      return at.normal.slice(0, d).map((n) => n / tilt(at));
    },
  };
}

export type SlabForm<F, P> = (fields: SlabFields<F>, tests: SlabFields<F>, at: SlabPoint<P>) => number;
export type RawForm<P> = (fields: object, tests: object, at: Point<P>) => number;

const forms = [new WeakMap<object, unknown>(), new WeakMap<object, unknown>()];

/** For the cells or the base of a slab, or for its `side`. The same form gives the same function, and so compiles once. */
export function inSpace<F, P extends object>(weak: SlabForm<F, P>, side = false): RawForm<P> {
  const known = forms[Number(side)];
  const form: RawForm<P> = (fields, tests, at) => {
    const d = at.x.length - 1;
    const density = weak(fieldsInSpace(fields as Raw, d), fieldsInSpace(tests as Raw, d), pointInSpace(at, side));
    return side ? tilt(at) * density : density;
  };
  return memo(known, weak, () => form) as RawForm<P>;
}
