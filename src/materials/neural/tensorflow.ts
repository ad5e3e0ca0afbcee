// TensorFlow.js, an optional peer. The little that training uses is declared here, so that Pistou builds without it.
import { createRequire } from 'node:module';
import { InputError } from '../../../transforms/errors.js';

export interface Tensor {
  add(other: Tensor): Tensor;
  sub(other: Tensor): Tensor;
  mul(other: Tensor): Tensor;
  matMul(other: Tensor, transposeThis?: boolean, transposeOther?: boolean): Tensor;
  exp(): Tensor;
  softplus(): Tensor;
  square(): Tensor;
  sum(axis?: number): Tensor;
  mean(): Tensor;
  dataSync(): Float32Array;
}

export interface TensorFlow {
  tensor(values: number[] | number[][], shape?: number[]): Tensor;
  variable(initial: Tensor): Tensor;
  grad(f: (x: Tensor) => Tensor): (x: Tensor) => Tensor;
  dispose(tensors: Tensor[]): void;
  tidy<T>(work: () => T): T;
  env(): { set(flag: string, value: boolean): void };
  train: {
    adam(
      rate: number,
      beta1: number,
      beta2: number,
    ): {
      learningRate: number;
      minimize(loss: () => Tensor, returnLoss: false, variables: Tensor[]): void;
      dispose(): void;
    };
  };
}

const PACKAGES = ['@tensorflow/tfjs-node', '@tensorflow/tfjs'];

/** The native build if it loads, or else the one in plain JavaScript. */
export function tensorFlow(): TensorFlow {
  let cause = '';
  for (const name of PACKAGES) {
    try {
      const tf = createRequire(import.meta.url)(name) as TensorFlow;
      // Otherwise it prints advice on its first operation.
      tf.env().set('PROD', true);
      return tf;
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code !== 'MODULE_NOT_FOUND') cause = ` Loading ${name} failed: ${message.split('\n')[0]}`;
    }
  }
  throw new InputError(
    `Training a network needs TensorFlow.js. Install it beside Pistou: npm install @tensorflow/tfjs. A saved network works without it.${cause}`,
  );
}
