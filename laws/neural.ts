// A learned hyperelastic law: an input-convex network (Amos, Xu and Kolter, 2017) on two isochoric invariants.
import { InputError, unknownName } from '../transforms/errors.js';
import { add, dot, type Matrix, matvec } from '../transforms/math/tensor.js';
import { isochoricInvariants } from './invariants.js';
import { nonNegative, positive, requireValues } from './parameters.js';
import { type Hyperelastic, hyperelastic } from './solid.js';

/** Two layers of one width. No weight is negative, so the network is convex and rises with each input. */
export type Network = {
  /** [unit][input] */
  first: number[][];
  firstBias: number[];
  /** [unit][unit of the first layer], and [unit][input] */
  second: number[][];
  skip: number[][];
  secondBias: number[];
  /** From the second layer and from the inputs to the energy. */
  output: number[];
  direct: number[];
  kappa: number;
};

/**
 * The norms of F and cof F without their change of volume, relative to rest. They are objective, and least at rest,
 * where they so have no slope. Being roots of I₁ and I₂, they let a convex network soften, as rubber does at first.
 */
export function networkInputs(F: Matrix): { x: number[]; J: number } {
  const { I1, I2, J } = isochoricInvariants(F);
  return { x: [Math.sqrt(I1 / 3) - 1, Math.sqrt(I2 / 3) - 1], J };
}

/** ln(1 + eᶻ), in the form that cannot overflow. */
const softplus = (z: number): number => (z > 30 ? z + Math.exp(-z) : Math.log1p(Math.exp(z)));

function network(x: number[], p: Network): number {
  const first = add(matvec(p.first, x), p.firstBias).map(softplus);
  const second = add(add(matvec(p.second, first), matvec(p.skip, x)), p.secondBias).map(softplus);
  return dot(p.output, second) + dot(p.direct, x);
}

function energy(F: Matrix, p: Network): number {
  const { x, J } = networkInputs(F);
  return network(x, p) - network([0, 0], p) + 0.5 * p.kappa * (J - 1) ** 2;
}

const hasShape = (value: unknown, [length, ...rest]: number[]): boolean =>
  length === undefined
    ? typeof value === 'number'
    : Array.isArray(value) && value.length === length && value.every((item) => hasShape(item, rest));

export const networkShapes = (width: number): Record<Exclude<keyof Network, 'kappa'>, number[]> => ({
  first: [width, 2],
  firstBias: [width],
  second: [width, width],
  skip: [width, 2],
  secondBias: [width],
  output: [width],
  direct: [2],
});

/** The law of trained weights, which are the `parameters` of a file from `pistou fit neural`, in MPa. */
export function neural(weights: Network): Hyperelastic<Network> {
  requireValues(weights, 'The weights of a network');
  const shapes = Object.entries({ ...networkShapes(weights.first?.length || 1), kappa: [] });
  const names = shapes.map(([name]) => name);
  const stray = Object.keys(weights).find((name) => !names.includes(name));
  if (stray !== undefined) throw unknownName('weight of a network', stray, names);
  for (const [name, shape] of shapes)
    if (!hasShape(weights[name as keyof Network], shape))
      throw new InputError(
        `The network needs "${name}", ${shape.length ? `an array of ${shape.join('×')}` : 'a number'}.`,
      );
  const factors = ['first', 'second', 'skip', 'output', 'direct'];
  return hyperelastic({
    name: 'neural',
    parameters: Object.fromEntries(shapes.map(([name]) => [name, weights[name as keyof Network]])) as Network,
    bounds: { ...Object.fromEntries(factors.map((name) => [name, nonNegative])), kappa: positive },
    units: { ...Object.fromEntries(shapes.map(([name]) => [name, '1'])), output: 'MPa', direct: 'MPa', kappa: 'MPa' },
    energy,
  });
}
