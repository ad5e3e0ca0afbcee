// One derivative for one shape of arguments: traced, finished, and wrapped so that it takes and returns plain values.
import { toJavaScript } from './emit/javascript.js';
import { Fallbacks } from './frontend/fallbacks.js';
import { CLASS_KEY, type ClassTag } from './frontend/instances.js';
import { functionIn } from './frontend/interpret/calls.js';
import type { Context } from './frontend/interpret/context.js';
import { derivativeTree, type Valued } from './frontend/interpret/derivatives.js';
import { trace, traceToSize } from './frontend/trace.js';
import { readerOf } from './frontend/values/conversion.js';
import { isIrregular, type Layout, partsOf, totalSize } from './frontend/values/layout.js';
import { SMALL, SMALL_JACOBIAN } from './frontend/values/limits.js';
import { childOf, leavesOf, type Tree, valueOf } from './frontend/values/trees.js';
import type { Value } from './frontend/values/value.js';
import type { Watch } from './frontend/watch.js';
import { type Derivative, type DerivativeKind, takesVector } from './intrinsics.js';
import { param } from './ir/builder.js';
import { finish } from './ir/finish.js';
import { type Failure, type Fn, type Node } from './ir/node.js';
import { prune } from './ir/prune.js';
import { builderOf, type Results } from './results.js';
import { sizeArguments } from './sizes.js';
import type { Groups } from './ties/settled.js';
import { reportingTies } from './ties/watch.js';
import { indicesOf } from './wrt.js';

/** A parameter of the IR, and the part of the flattened arguments that it stands for. */
export interface Input {
  node: Node;
  at: number;
  size: number;
}

export interface Traced {
  /** Its results are the leaves of `output`, each buffer followed by its length. */
  fn: Fn;
  inputs: Input[];
  args: Tree[];
  output: Tree;
  watch: Watch;
}

function holdsInstance(layout: Layout): boolean {
  if (layout.kind === 'uniform') return holdsInstance(layout.item);
  if (layout.kind === 'record' && layout.keys.includes(CLASS_KEY)) return true;
  return 'items' in layout && layout.items.some(holdsInstance);
}

/** A record, or the instance that it stands for. */
function recordTree(keys: string[], items: Tree[]): Tree {
  const k = keys.indexOf(CLASS_KEY);
  if (k < 0) return { kind: 'record', keys, items };
  const { prototype } = (items[k] as { value: ClassTag }).value;
  return { kind: 'record', keys: keys.toSpliced(k, 1), items: items.toSpliced(k, 1), prototype };
}

function inputTree(t: Context, layout: Layout, at: number, inputs: Input[], maxCells: number): Tree {
  if (layout.kind === 'fixed') return { kind: 'fixed', value: layout.value as Value };
  const input = (type: 'number' | 'buffer'): Node => {
    const node = param(type);
    inputs.push({ node, at, size: layout.size });
    return node;
  };
  if (layout.kind === 'number') return { kind: 'number', node: input('number') };
  if (layout.kind === 'uniform' && (layout.size > maxCells || isIrregular(layout)) && !holdsInstance(layout))
    return {
      kind: 'buffer',
      node: input('buffer'),
      type: layout.type,
      length: t.b.constant(layout.length),
      item: layout.item,
    };
  const items = inputTrees(t, partsOf(layout), at, inputs, maxCells);
  if (layout.kind === 'record') return recordTree(layout.keys, items);
  return { kind: 'list', type: layout.kind === 'uniform' ? layout.type : 'Array', items };
}

/** The trees of values that follow each other in the flattened arguments, from `start` on. */
function inputTrees(t: Context, layouts: Layout[], start: number, inputs: Input[], maxCells: number): Tree[] {
  const trees: Tree[] = [];
  let at = start;
  for (const layout of layouts) {
    trees.push(inputTree(t, layout, at, inputs, maxCells));
    at += layout.size;
  }
  return trees;
}

/** A function that has no value has no derivative, though a rule such as 1/x for log x would give one. */
export const NO_VALUE: Failure = { thrown: false, message: 'The result is NaN.' };

function requireValue({ b }: Context, y: Tree): void {
  const check = (x: Node): unknown => b.when(b.make('not', b.make('eq', x, x)), () => b.fail(NO_VALUE));
  for (const leaf of leavesOf(y)) {
    if (leaf.kind === 'number') check(leaf.node);
    else
      b.loop(b.make('mul', leaf.length, leaf.item.size), (i) => {
        check(b.make('load', leaf.node, i));
        return { next: [] };
      });
  }
}

export interface TraceOptions {
  /** Arrays of more numbers than this become buffers, and short loops are always unrolled. By default, size decides both. */
  maxCells?: number;
  /** Whether a NaN result fails with `NO_VALUE`. */
  checked?: boolean;
  /** Whether nodes take the names of the user's variables. */
  naming?: boolean;
  fallbacks?: Fallbacks;
  /** What to return; the derivative by default. */
  select?(both: Valued): Tree;
  /** Changes the code to deal with ties. `moved` are the differentiated parameters. */
  withTies?(fn: Fn, moved: Node[], groups: Groups): Fn;
}

/** Which results are values, and which are the derivatives of each output. */
function groupsOf(kind: DerivativeKind, { value, derivative }: Valued, output: Tree): Groups {
  const places = new Map(leavesOf(derivative).map((leaf, k) => [leaf, k]));
  const outputs = kind === 'jacobian' || kind === 'jvp' ? leavesOf(value).length : 1;
  const derivatives = Array.from({ length: outputs }, (): number[] => []);
  const lower: number[] = [];
  let result = 0;
  for (const leaf of leavesOf(output)) {
    const place = places.get(leaf);
    const group = place === undefined ? lower : derivatives[Math.floor((place * outputs) / places.size)];
    group.push(result);
    result += leaf.kind === 'buffer' ? 2 : 1;
  }
  return kind === 'hessian' || kind === 'hvp'
    ? { derivatives: [lower, ...derivatives] }
    : { values: lower, derivatives };
}

export function traceDerivative(
  derivative: Derivative,
  layouts: Layout[],
  {
    fallbacks = new Fallbacks(),
    maxCells,
    checked = false,
    naming = false,
    select = (both) => both.derivative,
    withTies,
  }: TraceOptions = {},
): Traced {
  const { kind, f, wrt, careful = false } = derivative;
  const build = (t: Context): Traced => {
    t.b.careful = careful;
    t.naming = naming;
    const { place } = t;
    const inputs: Input[] = [];
    const args = inputTrees(t, layouts, 0, inputs, maxCells ?? t.limits.cells);
    let both!: Valued;
    let output!: Tree;
    const fn = t.b.fn(
      inputs.map(({ node }) => node),
      () => {
        both = derivativeTree(
          t,
          kind,
          functionIn(t, derivative),
          wrt,
          args.map((arg, k) => () => valueOf(t, arg, childOf(place, String(k)))),
          checked ? (y) => requireValue(t, y) : undefined,
        );
        output = select(both);
        return leavesOf(output).flatMap((leaf) => (leaf.kind === 'buffer' ? [leaf.node, leaf.length] : [leaf.node]));
      },
    );
    const moved = indicesOf(wrt).flatMap((k) => leavesOf(args[k + Number(takesVector(kind))]).map(({ node }) => node));
    const whole = withTies?.(prune(fn), moved, groupsOf(kind, both, output)) ?? fn;
    return { fn: finish(whole), inputs, args, output, watch: t.watch };
  };
  if (maxCells !== undefined) return trace(f, fallbacks, build);
  return traceToSize(f, fallbacks, build, kind === 'jacobian' || kind === 'hessian' ? SMALL_JACOBIAN : SMALL);
}

export interface Runnable {
  /** Where the flattened arguments go before a run. Any further parameters of the code follow them. */
  flat: Float64Array;
  run(): Results;
  build(results: Results): unknown;
}

export function runnable({ fn, inputs, output }: Traced, layouts: Layout[]): Runnable {
  const given = totalSize(layouts);
  const flat = new Float64Array(given + fn.params.length - inputs.length);
  const buffers: Float64Array[] = [];
  const positions = inputs.map(({ node, at, size }) =>
    node.type === 'buffer' ? buffers.push(flat.subarray(at, at + size)) - 1 : at,
  );
  for (let at = given; at < flat.length; at++) positions.push(at);
  const { build, fresh } = builderOf(output, fn.results);
  const program = toJavaScript(fn, positions, buffers, fresh);
  return { flat, run: () => program(flat), build };
}

export interface Compiled extends Runnable {
  watch: Watch;
  /** Takes the arguments for the next run, and returns whether they have the right shapes. */
  accept(args: unknown[]): boolean;
  fallbacks: Fallbacks;
  /** Whether the last result is that of `reportingTies`. */
  reportsTies: boolean;
  /** See `sizeArguments`. */
  sizes: number[];
}

export function compileProgram(derivative: Derivative, layouts: Layout[], fallbacks: Fallbacks): Compiled {
  const traced = traceDerivative(derivative, layouts, {
    fallbacks,
    checked: !derivative.careful,
    withTies: reportingTies,
  });
  const ownResults = leavesOf(traced.output).reduce((count, { kind }) => count + (kind === 'buffer' ? 2 : 1), 0);
  const reportsTies = traced.fn.results.length > ownResults;
  const { flat, run, build } = runnable(traced, layouts);
  const read = readerOf({ kind: 'tuple', items: layouts, size: flat.length });
  return {
    flat,
    run,
    build,
    watch: traced.watch,
    accept: (args) => read(args, flat),
    fallbacks,
    reportsTies,
    sizes: sizeArguments(traced),
  };
}
