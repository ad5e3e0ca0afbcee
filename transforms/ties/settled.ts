// Ties settled within the code, for kernels and exported source. At a tie it also runs two opposite sides. If they
// agree the function is smooth there, and their result stands. Otherwise that of the function as written does.
import { Builder } from '../ir/builder.js';
import { type Fn, isReadOnly, type Node } from '../ir/node.js';
import { decisionsToWatch } from './decisions.js';
import { onSide } from './trial.js';
import { type Watched, watched } from './watch.js';

/** Results by their index, in groups that are each taken or left as a whole. */
export interface Groups {
  /** The function's own values. Only the inner derivatives that they hold may change. */
  values?: number[];
  /** Derivatives by the moved parameters. */
  derivatives?: number[][];
}

/** Two pieces of a smooth function give derivatives that differ by rounding alone. */
const TOLERANCE = 1e-10;

/** Σ term(entries) over the entries of some numbers, or of some buffers of one size. */
function sumOver(b: Builder, nodes: Node[], term: (entries: Node[]) => Node): Node {
  if (nodes[0].type !== 'buffer') return term(nodes);
  const sizes = nodes.map((node) => b.make('size', node));
  const alike = sizes.reduce((all, size) => b.make('and', all, b.make('eq', size, sizes[0])), b.constant(true));
  const { exits } = b.loop(b.make('select', alike, sizes[0], 0), (i, carry) => {
    const sum = carry(b.constant(0));
    return { next: [b.make('add', sum, term(nodes.map((node) => b.make('load', node, i))))] };
  })!;
  return b.make('select', alike, exits[0], NaN);
}

/** For each result, what it is as written, ahead of the tie and behind it. */
function agree(b: Builder, triples: Node[][]): Node {
  const gap = ([, ahead, behind]: Node[]): Node => b.make('abs', b.make('sub', ahead, behind));
  const size = ([written, ahead]: Node[]): Node => b.make('add', b.make('abs', written), b.make('abs', ahead));
  const [gaps, sizes] = [gap, size].map((term) => b.sum(triples.map((triple) => sumOver(b, triple, term))));
  return b.make('and', b.make('le', gaps, b.make('mul', TOLERANCE, sizes)), b.make('lt', sizes, Infinity));
}

function copyInto(b: Builder, target: Node, source: Node): void {
  b.loop(b.make('size', target), (i) => {
    b.make('store', target, i, b.make('load', source, i));
    return { next: [] };
  });
}

/** Replaces the results of each group by those of the sides, where there is a tie and the sides agree. */
function settleGroups(b: Builder, fn: Fn, moved: readonly Node[], groups: number[][], at: Watched): void {
  const indices = groups.flat();
  const needed = { ...fn, results: indices.map((k) => fn.results[k]) };
  const { results, tied, passes } = at;
  const changes: { k: number; condition: Node; value: Node }[] = [];
  b.when(tied, () => {
    const [ahead, behind] = [1, -1].map((sign) =>
      onSide(b, needed, moved, { stream: 0, outer: sign, inner: sign }, passes),
    );
    const succeeded = b.make('and', ahead.succeeded, behind.succeeded);
    const tripleOf = (k: number): Node[] => [
      results[k],
      ahead.results[indices.indexOf(k)],
      behind.results[indices.indexOf(k)],
    ];
    b.when(succeeded, () => {
      for (const group of groups) {
        const open = group.filter(
          (k) => new Set(tripleOf(k)).size > 1 && !(results[k].type === 'buffer' && isReadOnly(results[k])),
        );
        const agreed = agree(b, open.map(tripleOf));
        for (const k of open) {
          const [written, value] = tripleOf(k);
          if (written.type === 'buffer') b.when(agreed, () => copyInto(b, written, value));
          else changes.push({ k, condition: agreed, value });
        }
      }
    });
    for (const change of changes) change.condition = b.make('and', succeeded, change.condition);
  });
  for (const { k, condition, value } of changes)
    results[k] = b.make('select', b.make('and', tied, condition), value, results[k]);
}

/** `fn`, which is not yet finished, with true derivatives at ties wherever it is smooth. */
export function settled(fn: Fn, moved: readonly Node[], { values = [], derivatives = [] }: Groups): Fn {
  const decisions = decisionsToWatch(fn, moved);
  if (!decisions.size) return fn;
  const b = new Builder();
  return b.fn(fn.params, () => {
    const at = watched(b, fn, decisions);
    const own = derivatives.map((group) => group.filter((k) => !values.includes(k)));
    if (own.flat().length) settleGroups(b, fn, moved, own, at);
    if (values.length && decisionsToWatch(fn, []).size) settleGroups(b, fn, [], [values], at);
    return at.results;
  });
}
