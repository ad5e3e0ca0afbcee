// A call of `grad(f)` or its kin: evaluate `f` on fresh parameters, and transform the IR that comes out.
import { adjoint } from '../../derive/adjoint.js';
import { functionOf, jacobianRows } from '../../derive/jacobian.js';
import { tangent } from '../../derive/tangent.js';
import { type DerivativeKind, takesVector } from '../../intrinsics.js';
import type { Fn, Node } from '../../ir/node.js';
import { displaced } from '../../ties/displace.js';
import { indicesOf, type Wrt } from '../../wrt.js';
import { isCopyable, whyNotCopied } from '../instances.js';
import { keysOf } from '../values/members.js';
import {
  childOf,
  copied,
  type Leaf,
  leavesOf,
  mapLeaves,
  numberTree,
  numericPart,
  recordOf,
  TooWide,
  type Tree,
  valueOf,
} from '../values/trees.js';
import { Closure, describe, isCaptured, type Value } from '../values/value.js';
import type { Context } from './context.js';

/** The most entries of a Jacobian that are spelled out one by one. */
const MAX_ENTRIES = 20_000;

const nodesOf = (tree: Tree): Node[] => leavesOf(tree).map(({ node }) => node);
const withNodes = (tree: Tree, nodes: readonly Node[]): Tree =>
  mapLeaves(tree, (leaf, k) => ({ ...leaf, node: nodes[k] }));
const sizeOf = (t: Context, leaf: Leaf): Node =>
  leaf.kind === 'buffer' ? t.b.make('mul', leaf.length, leaf.item.size) : t.b.constant(1);

/** The function of x's leaves. Its results are y's leaves, then the lengths of those that are buffers. */
function traced(t: Context, x: Tree, build: (x: Tree) => Tree): { fn: Fn; y: Tree; at(values: Node[]): Tree } {
  const { floor, order, place } = t;
  let y!: Tree;
  t.floor = ++t.clock;
  t.order = order + 1;
  try {
    const fn = functionOf(t.b, nodesOf(x), (params) => {
      y = t.withPool(() => build(withNodes(x, params)));
      return [...nodesOf(y), ...leavesOf(y).flatMap((leaf) => (leaf.kind === 'buffer' ? [leaf.length] : []))];
    });
    const at = (values: Node[]): Tree => {
      let next = leavesOf(y).length;
      return mapLeaves(y, (leaf, k) => ({
        ...leaf,
        node: values[k],
        ...(leaf.kind === 'buffer' && { length: values[next++] }),
      }));
    };
    return { fn, y, at };
  } finally {
    t.floor = floor;
    t.order = order;
    t.b.origin = place;
  }
}

function shapeOf(tree: Tree): string {
  switch (tree.kind) {
    case 'list':
      return `an array of ${tree.items.length}`;
    case 'record':
      return `a record of ${tree.keys.join(', ')}`;
    case 'buffer':
      return 'a long array';
    case 'number':
      return 'a number';
    case 'fixed':
      return describe(tree.value);
  }
}

/** The leaves of `vector`, arranged as those of `shape`. */
function aligned(t: Context, shape: Tree, vector: Value): Node[] {
  if (shape.kind === 'fixed') return [];
  if (shape.kind === 'record') return shape.keys.flatMap((key, i) => aligned(t, shape.items[i], t.get(vector, key)));
  const own = t.tree(vector, shape.kind === 'list');
  const mismatch = `The vector has the wrong shape: ${shapeOf(shape)} is needed where it has ${shapeOf(own)}.`;
  if (shape.kind === 'number') return own.kind === 'number' ? [own.node] : t.fault(mismatch);
  if (own.kind !== 'list' && own.kind !== 'buffer') t.fault(mismatch);
  t.require(
    t.op(
      'eq',
      own.kind === 'list' ? own.items.length : own.length,
      shape.kind === 'list' ? shape.items.length : shape.length,
    ),
    mismatch,
  );
  if (shape.kind === 'list') return shape.items.flatMap((item, i) => aligned(t, item, t.get(vector, i)));
  if (own.kind === 'buffer') return own.item.size === shape.item.size ? [own.node] : t.fault(mismatch);
  const numbers = nodesOf(t.tree(vector, true));
  t.require(t.op('eq', numbers.length, sizeOf(t, shape)), mismatch);
  const buffer = t.b.alloc(numbers.length);
  numbers.forEach((node, i) => t.b.make('store', buffer, i, node));
  return [buffer];
}

const usesThis = ({ node, source }: Closure): boolean =>
  node.type === 'ArrowFunctionExpression' && /\bthis\b/.test(source.text.slice(node.start, node.end));

/** The tree of a differentiated argument, with the captured instances in it taken apart like records. */
function withInstances(t: Context, tree: Tree, scalars: boolean): Tree {
  if (tree.kind === 'record' && tree.prototype) {
    const tied = tree.items.findIndex(
      (item) => item.kind === 'fixed' && item.value instanceof Closure && usesThis(item.value),
    );
    if (tied >= 0)
      t.refuse(`The function "${tree.keys[tied]}" is tied to the original of this argument. Make it a method.`);
  }
  if ('items' in tree) return { ...tree, items: tree.items.map((item) => withInstances(t, item, scalars)) };
  if (tree.kind !== 'fixed' || !isCaptured(tree.value) || !isCopyable(tree.value)) return tree;
  const instance = tree.value;
  const keys = keysOf(t, instance);
  const items = keys.map((key) => withInstances(t, t.tree(t.get(instance, key), scalars), scalars));
  return { kind: 'record', keys, items, prototype: Object.getPrototypeOf(instance) };
}

/** A function's result, and a derivative of it. */
export interface Valued {
  value: Tree;
  derivative: Tree;
}

/** The point at which `fn` is differentiated. The outermost derivative moves its own at a tie. */
const pointOf = (t: Context, fn: Fn, x: Tree): Node[] =>
  t.innerDerivatives && t.breaksTies ? displaced(t.b, fn, nodesOf(x)) : nodesOf(x);

function forward(t: Context, x: Tree, direction: Node[], build: (x: Tree) => Tree): Valued {
  const { fn, at } = traced(t, x, build);
  const { values, derivatives } = tangent(t.b, fn, pointOf(t, fn, x), [direction]);
  const derivative = mapLeaves(numericPart(at(values)), (leaf, k) => {
    const node = derivatives[0][k] ?? (leaf.kind === 'buffer' ? t.b.alloc(sizeOf(t, leaf)) : t.b.constant(0));
    return direction.includes(node) ? copied(t, { ...leaf, node }, (same) => same) : { ...leaf, node };
  });
  return { value: at(values), derivative };
}

function reverse(t: Context, x: Tree, weightsFor: (y: Tree) => Node[], build: (x: Tree) => Tree): Valued {
  const { b } = t;
  const { fn, at } = traced(t, x, build);
  const { values, cotangents } = adjoint(b, fn, pointOf(t, fn, x), (results) => {
    const leaves = leavesOf(at(results));
    return weightsFor(at(results)).map((weight, k) => {
      if (weight.type !== 'buffer') return weight;
      return (shadow) =>
        b.loop(sizeOf(t, leaves[k]), (i) => {
          b.make('accumulate', shadow, i, b.make('load', weight, i));
          return { next: [] };
        });
    });
  });
  return { value: at(values), derivative: withNodes(numericPart(x), cotangents as Node[]) };
}

function jacobian(t: Context, x: Tree, build: (x: Tree) => Tree): Valued {
  const { fn, y, at } = traced(t, x, build);
  if (fn.params.length * fn.results.length > MAX_ENTRIES)
    throw new TooWide(t.place, `A nested Jacobian may have at most ${MAX_ENTRIES} entries. Use jvp or vjp.`);
  const { values, rows } = jacobianRows(t.b, fn, pointOf(t, fn, x));
  return { value: at(values), derivative: mapLeaves(numericPart(y), (_, i) => withNodes(numericPart(x), rows[i])) };
}

/** Takes each second derivative from the upper triangle, so that the result is symmetric and half the work is dead. */
function symmetric(tree: Tree, n: number): Tree {
  const nodes = nodesOf(tree);
  return mapLeaves(tree, (_, k) => {
    const i = Math.floor(k / n) % n;
    const j = k % n;
    return numberTree(nodes[i <= j ? k : k + (j - i) * (n - 1)]);
  });
}

/**
 * `given` are the arguments of the derivative function, made where they are needed. `inspect` sees the result of `f`.
 * The value that comes with a second derivative is the first.
 */
export function derivativeTree(
  t: Context,
  kind: DerivativeKind,
  f: Value,
  wrt: Wrt,
  given: (() => Value)[],
  inspect?: (y: Tree) => void,
): Valued {
  const { place } = t;
  const args = given.slice(takesVector(kind) ? 1 : 0);
  const indices = indicesOf(wrt);
  const whole = kind === 'jacobian' || kind === 'hessian';
  const parts = indices.map((k) => {
    if (k >= args.length) t.fault(`${kind} is with respect to argument ${k}, but the call has ${args.length}.`);
    const part = withInstances(t, t.tree(args[k](), whole), whole);
    if (part.kind !== 'fixed') return part;
    const reason = isCaptured(part.value) ? whyNotCopied(part.value) : '';
    return t.fault(`Argument ${k} must be a number, an array or a record, not ${describe(part.value)}.${reason}`);
  });
  const x: Tree = typeof wrt === 'number' ? parts[0] : { kind: 'list', type: 'Array', items: parts };

  const call = (at: Tree): Tree => {
    t.b.origin = place;
    const trees = typeof wrt !== 'number' && 'items' in at ? at.items : [at];
    const chosen = trees.map((tree, i) => valueOf(t, tree, childOf(place, `argument ${i}`)));
    const values = args.map((arg, k) => (indices.includes(k) ? chosen[indices.indexOf(k)] : arg()));
    const y = t.tree(t.call(f, values), whole);
    const scalar = kind === 'grad' || kind === 'valueAndGrad' || kind === 'hvp';
    if (scalar && y.kind !== 'number')
      t.fault(`${kind} needs a function that returns a number, not ${shapeOf(y)}. Use jacobian for arrays.`);
    const stray = firstNonNumber(y);
    if (stray) t.fault(`The function must return numbers, but its result is or holds ${shapeOf(stray)}.`);
    inspect?.(y);
    return y;
  };
  const gradient = (at: Tree): Valued => reverse(t, at, () => [t.b.constant(1)], call);

  switch (kind) {
    case 'grad':
      return gradient(x);
    case 'valueAndGrad': {
      const { value, derivative } = gradient(x);
      return { value, derivative: recordOf({ value, gradient: derivative }) };
    }
    case 'jacobian':
      return jacobian(t, x, call);
    case 'hessian': {
      const { value, derivative } = jacobian(t, x, (at) => jacobian(t, at, call).derivative);
      return { value, derivative: symmetric(derivative, nodesOf(x).length) };
    }
    case 'jvp':
      return forward(t, x, aligned(t, x, given[0]()), call);
    case 'hvp':
      return forward(t, x, aligned(t, x, given[0]()), (at) => gradient(at).derivative);
    case 'vjp':
      return reverse(t, x, (y) => aligned(t, y, given[0]()), call);
  }
}

/** The first part of a result that cannot be left out of its derivative, yet is not a number. */
function firstNonNumber(tree: Tree): Tree | undefined {
  if (tree.kind === 'fixed') return tree;
  if (!('items' in tree)) return undefined;
  const needed = tree.kind === 'record' ? tree.items.filter(({ kind }) => kind !== 'fixed') : tree.items;
  return needed.map(firstNonNumber).find(Boolean);
}
