// A function of numbers applied to many points in WebAssembly, without any assembly around it.
import { SolveError } from '../../errors.js';
import type { Fn } from '../../ir/node.js';
import { needsOneLane, OUT_OF_HEAP } from './buffers.js';
import { mathImports } from './elementary.js';
import { advance, call, get, i32, leave, range, tee, when } from './instructions.js';
import { instantiate, ModuleBuilder, sharedMemory } from './module.js';
import { definePoint, FAILED } from './simd.js';

const PAGE = 65536;
const MAX_HEAP_BYTES = 1 << 30;

export interface Batch {
  set(point: number, inputs: readonly number[]): void;
  run(): void;
  get(point: number): number[];
}

export function batch(fn: Fn, points: number): Batch {
  const lanes = needsOneLane(fn) ? 1 : 2;
  const inputs = 2 * fn.params.length || 2;
  const outputs = 2 * fn.results.length;
  const calls = Math.ceil(points / lanes);
  const module = new ModuleBuilder(mathImports);
  const { index, pool } = definePoint(module, fn);
  const first = 8 * Math.ceil(pool.length / 8);
  const results = first + calls * inputs;
  const heap = 8 * (results + calls * outputs);
  module.define('run', { params: ['i32', 'i32'], result: 'i32' }, (local) => {
    const input = local('i32');
    const status = local('i32');
    const point = call(index, get(input), get(0), i32.const(0), i32.const(heap), get(1));
    const step = [when(tee(status, point), leave(get(status))), advance(0, 8 * outputs)];
    return [range(input, i32.const(8 * first), i32.const(8 * results), 8 * inputs, step), i32.const(0)];
  });

  const memory = sharedMemory(Math.ceil(heap / PAGE) + 1);
  const run = instantiate(module.compile(), memory).run as (outputs: number, heapEnd: number) => number;
  const numbers = new Float64Array(memory.buffer);
  let end = memory.buffer.byteLength;
  numbers.set(pool);
  return {
    set(point, values) {
      const at = first + Math.floor(point / lanes) * inputs;
      // A point without a neighbour fills both lanes.
      const [from, to] =
        lanes === 1 || (point === points - 1 && point % 2 === 0) ? [0, 2] : [point % 2, (point % 2) + 1];
      values.forEach((value, k) => numbers.fill(value, at + 2 * k + from, at + 2 * k + to));
    },
    run() {
      let status = run(8 * results, end);
      for (; status === OUT_OF_HEAP && end - heap < MAX_HEAP_BYTES; status = run(8 * results, end)) {
        memory.grow(Math.ceil((end - heap) / PAGE));
        end = memory.buffer.byteLength;
      }
      if (status)
        throw new SolveError(
          status === FAILED ? 'The function fails at a point.' : 'The function needs too much memory.',
        );
    },
    get: (point) =>
      fn.results.map((_, k) => numbers[results + Math.floor(point / lanes) * outputs + 2 * k + (point % lanes)]),
  };
}
