// IR to a JavaScript function, for V8 to optimise.
import type { Fn, Node } from '../ir/node.js';
import { Functions } from './javascript/functions.js';
import { nameOf } from './javascript/statements.js';
import { allocate, grown, Storage } from './javascript/storage.js';

export { Failed, literal } from './javascript/statements.js';

/** Scalars come in through `numbers`, and results are in order. A buffer among them holds only until the next run. */
export type Program = (numbers: Float64Array) => (number | Float64Array)[];

/** `positions[k]` is where the k-th parameter is in `numbers`, or in `buffers`, which every run reads. The `fresh` results are buffers that the caller may keep. */
export function toJavaScript(
  fn: Fn,
  positions: readonly number[] = fn.params.map((_, k) => k),
  buffers: readonly Float64Array[] = [],
  fresh = new Set<Node>(),
): Program {
  const storage = new Storage(fn, fresh);
  const functions = new Functions(storage, new Map(fn.params.map((param, k) => [param, positions[k]])));
  const main = functions.main(fn);
  const { outside } = functions;

  const kept = [`'use strict'; const EMPTY = allocate(0); const shared = allocate(${functions.slotCount});`];
  fn.params.forEach((param, k) => {
    if (param.type === 'buffer') kept.push(`const ${nameOf(param)} = buffers[${positions[k]}];`);
  });
  for (const table of functions.tables) {
    kept.push(`const ${nameOf(table)} = outside[${outside.length}];`);
    outside.push(table.foreign?.apply ?? table.data);
  }
  for (const memory of storage.all) {
    const own = nameOf(memory);
    const capacity = storage.capacityOf(memory);
    kept.push(capacity === undefined ? `var ${own}s = EMPTY;` : `const ${own} = allocate(${capacity});`);
    kept.push(`var ${own}c = 0;`);
  }
  const source = [...kept, ...functions.sources, `return (numbers) => {\n${main}\n};`].join('\n');
  return new Function('outside', 'buffers', 'allocate', 'grown', source)(outside, buffers, allocate, grown);
}
