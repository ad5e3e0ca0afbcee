// Whole numbers among the arguments that set the sizes of arrays and of the loops over them, as in `f(x, { rows, cols })`.
// Code for their values needs few checks of indices and runs several times as fast, so they become part of the shape.
import { type Layout, offsetsOf, totalSize } from './frontend/values/layout.js';
import { enclosingLoops, type Node, walk } from './ir/node.js';
import type { Traced } from './program.js';

const arithmetic = new Set([
  'add',
  'sub',
  'mul',
  'div',
  'neg',
  'floor',
  'ceil',
  'round',
  'trunc',
  'bitOr',
  'shiftRight',
]);

/** Where the numbers that set sizes lie in the flattened arguments. */
export function sizeArguments({ fn, inputs }: Traced): number[] {
  const sizes = new Set<Node>();
  walk(fn.body, (node) => {
    if (node.type === 'buffer') sizes.add(node.args[0]);
    if (node.op === 'load') for (const loop of enclosingLoops(node)) sizes.add(loop.args[0]);
  });
  for (const { op, args } of sizes) if (arithmetic.has(op)) for (const arg of args) sizes.add(arg);
  return inputs.filter(({ node }) => sizes.has(node)).map(({ at }) => at);
}

/** The layout of a value, with the whole numbers at some of its places fixed. */
export function withFixed(layout: Layout, value: unknown, places: number[]): Layout {
  if (!places.some((at) => at >= 0 && at < layout.size)) return layout;
  if (layout.kind === 'number') return Number.isInteger(value) ? { kind: 'fixed', value, size: 0 } : layout;
  const isPlainArray = layout.kind === 'uniform' && layout.type === 'Array';
  if (!isPlainArray && !('items' in layout)) return layout;
  const parts = 'items' in layout ? layout.items : new Array<Layout>(layout.length).fill(layout.item);
  const values = Object.values(value as object);
  const items = offsetsOf(parts).map((start, i) =>
    withFixed(
      parts[i],
      values[i],
      places.map((at) => at - start),
    ),
  );
  if (items.every((item, i) => item === parts[i])) return layout;
  const size = totalSize(items);
  return layout.kind === 'record' ? { ...layout, items, size } : { kind: 'tuple', items, size };
}
