// Training in float32, by Adam on all points at once. The loss is on the stress, a derivative of the network.
import { type Network, networkShapes } from '../../../laws/neural.js';
import { SolveError } from '../../../transforms/errors.js';
import { randomStream } from '../../linalg/random.js';
import { type Tensor, tensorFlow } from './tensorflow.js';

/** A measured stress, which is to equal the slope of the network at `x` along `rate`. */
export interface Sample {
  x: number[];
  rate: number[];
  stress: number;
}

export interface Training {
  seed: number;
  width: number;
  epochs: number;
  onEpoch?(fraction: number): void;
}

type Weights = Omit<Network, 'kappa'>;
type Name = keyof Weights;

const FIRST_RATE = 0.08;
const LAST_RATE = 0.002;
const isBias = (name: string): boolean => name.endsWith('Bias');

/** The variables are the biases and the logarithms of the weights, for inputs and stresses of size 1. */
function initialValue(name: Name, width: number, random: () => number): number {
  if (isBias(name)) return -4 * random();
  const typical = { first: 1.5, second: 1 / width, skip: 0.5, output: 0.5 / width, direct: 0.05 };
  return Math.log(typical[name as keyof typeof typical]) + 2 * random() - 1;
}

export function train(samples: Sample[], { seed, width, epochs, onEpoch }: Training): Weights {
  const tf = tensorFlow();
  const largest = (f: (sample: Sample) => number): number =>
    samples.reduce((most, one) => Math.max(most, Math.abs(f(one))), 0);
  const reach = [0, 1].map((i) => largest(({ x }) => x[i]));
  const energy = largest(({ stress }) => stress) / largest(({ rate }) => rate[0] / reach[0] + rate[1] / reach[1]);
  const peak = largest(({ stress }) => stress);
  const data = [
    samples.map(({ x }) => x.map((value, i) => value / reach[i])),
    samples.map(({ rate }) => rate.map((value, i) => (energy * value) / reach[i] / peak)),
    samples.map(({ stress }) => stress / peak),
  ].map((values) => tf.tensor(values));
  const [inputs, rates, stresses] = data;

  const random = randomStream(seed);
  const shapes = Object.entries(networkShapes(width)) as [Name, number[]][];
  const variables = shapes.map(([name, shape]) => {
    const values = Array.from({ length: shape.reduce((a, b) => a * b) }, () => initialValue(name, width, random));
    return tf.tidy(() => tf.variable(tf.tensor(values, shape.length === 1 ? [1, ...shape] : shape)));
  });
  function loss(): Tensor {
    const p = Object.fromEntries(shapes.map(([name], k) => [name, isBias(name) ? variables[k] : variables[k].exp()]));
    const times = (x: Tensor, weights: Tensor): Tensor => x.matMul(weights, false, true);
    const network = (x: Tensor): Tensor => {
      const first = times(x, p.first).add(p.firstBias).softplus();
      const second = times(first, p.second).add(times(x, p.skip)).add(p.secondBias).softplus();
      return times(second, p.output).add(times(x, p.direct));
    };
    return tf.grad(network)(inputs).mul(rates).sum(1).sub(stresses).square().mean();
  }

  const adam = tf.train.adam(FIRST_RATE, 0.9, 0.99);
  try {
    for (let epoch = 0; epoch < epochs; epoch++) {
      adam.learningRate = LAST_RATE + (FIRST_RATE - LAST_RATE) * Math.cos((Math.PI * epoch) / (2 * epochs)) ** 2;
      adam.minimize(loss, false, variables);
      onEpoch?.(epoch / epochs);
    }
    const trained = shapes.map(([name, shape], k) => {
      const values = Array.from(variables[k].dataSync(), (value, j) => {
        if (isBias(name)) return value;
        const byInput = ['first', 'skip', 'direct'].includes(name) ? reach[j % 2] : 1;
        return (Math.exp(value) * (name === 'output' || name === 'direct' ? energy : 1)) / byInput;
      });
      if (!values.every(Number.isFinite)) throw new SolveError('The training diverged. Try another --seed.');
      const [rows, columns] = shape;
      return [
        name,
        columns ? Array.from({ length: rows }, (_, i) => values.slice(i * columns, (i + 1) * columns)) : values,
      ];
    });
    return Object.fromEntries(trained) as Weights;
  } finally {
    adam.dispose();
    tf.dispose([...data, ...variables]);
  }
}
