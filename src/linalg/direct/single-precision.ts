// Substitution is bound by memory traffic, and a preconditioner needs few digits. So an old factorisation is applied
// from a single-precision copy.
import { instantiate, sharedMemory } from '../../../transforms/emit/wasm/module.js';
import { compileSweeps } from '../kernels/substitution.js';
import { KEPT_BYTES, WORKSPACE_BYTES } from './memory.js';
import type { Factors } from './multifrontal.js';
import type { Sweeps } from './sweeps.js';
import type { Triangle } from './triangle.js';

let module: WebAssembly.Module | undefined;
let shared: WebAssembly.Memory | undefined;
/** Only the factors that were copied last have entries. */
let copies = new WeakMap<Triangle, Sweeps>();

/**
 * The sweeps of a single-precision copy of the factors, or their own if the copy would not fit. The process keeps one
 * copy, of the factors asked for last, so the result is good only until the next call.
 */
export function singlePrecision({ lower, upper }: Factors): (triangle: Triangle) => Sweeps {
  const triangles = [...new Set([lower, upper])];
  const n = lower.lines.length;
  const bytes = 8 * n + 4 * triangles.length * lower.entries;
  if (bytes > WORKSPACE_BYTES) return (triangle) => triangle.sweeps;
  if (!copies.has(lower)) {
    shared ??= sharedMemory();
    const memory = shared;
    if (bytes > memory.buffer.byteLength) memory.grow(Math.ceil((bytes - memory.buffer.byteLength) / 65536));
    if (bytes > KEPT_BYTES) shared = undefined;
    module ??= compileSweeps();
    const { forward, backward } = instantiate(module, memory) as unknown as Sweeps;
    copies = new WeakMap();
    triangles.forEach((triangle, k) => {
      const start = 2 * n + k * lower.entries;
      const singles = new Float32Array(memory.buffer, 4 * start, triangle.entries);
      const { values } = triangle;
      for (let q = 0; q < singles.length; q++) singles[q] = values[q];
      copies.set(triangle, {
        t: new Float64Array(memory.buffer, 0, n),
        forward: (at, pivots, size) => forward(start + at, pivots, size),
        backward: (at, pivots, size) => backward(start + at, pivots, size),
      });
    });
  }
  return (triangle) => copies.get(triangle)!;
}
