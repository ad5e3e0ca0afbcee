import { type Failure, type Fn, isConst, isReadOnly, Node, type Op, type Origin, type Type } from './node.js';
import { rangeOf, stepOf } from './range.js';
import { Scope } from './scope.js';
import { type Maker, simplify } from './simplify.js';

export type Operand = Node | number;

/** Where new nodes go. */
export interface Cursor {
  scope: Scope;
  body: Node[];
  parent?: Node;
}

const commutative = new Set<Op>(['add', 'mul', 'eq', 'and', 'or']);
const logical = new Set<Op>(['lt', 'le', 'eq', 'not', 'and', 'or']);
const effects = new Set<Op>(['store', 'accumulate', 'reserve', 'push']);
const MAX_INDEX = 2 ** 40;

/** Appends nodes, simplified and shared with equal ones that are in scope. */
export class Builder implements Maker {
  cursor: Cursor = { scope: new Scope(), body: [] };
  /** Stamped on new nodes. */
  origin?: Origin;
  /** How many nodes have been appended. */
  size = 0;
  /** How many of them write to memory. */
  writes = 0;
  /** See `Derivative.careful`. */
  careful = false;
  private readonly constants = new Map<number | boolean | '-0', Node>();

  constant(value: number | boolean): Node {
    const key = Object.is(value, -0) ? '-0' : value;
    let node = this.constants.get(key);
    if (!node) {
      node = new Node('const', typeof value === 'number' ? 'number' : 'boolean');
      this.constants.set(key, node);
      node.value = Number(value);
      if (Number.isSafeInteger(value)) node.range = [node.value, node.value];
    }
    return node;
  }

  node(operand: Operand | boolean): Node {
    return operand instanceof Node ? operand : this.constant(operand);
  }

  known(condition: Node): boolean | undefined {
    if (isConst(condition)) return condition.value === 1;
    const fact = this.cursor.scope.fact(condition);
    if (fact !== undefined) return fact;
    const opposite = condition.op === 'not' ? this.known(condition.args[0]) : undefined;
    return opposite === undefined ? undefined : !opposite;
  }

  /** Any operation that its arguments alone define. */
  make(op: Op, ...operands: Operand[]): Node {
    const args = operands as Node[];
    for (let k = 0; k < args.length; k++)
      if (typeof operands[k] !== 'object') args[k] = this.constant(operands[k] as number);
    if (effects.has(op)) {
      this.writes++;
      return this.append(new Node(op, 'none', args));
    }
    const a = args[0];
    if (commutative.has(op) && a.op !== 'const' && (args[1].op === 'const' || args[1].id < a.id)) args.reverse();
    const simpler = simplify(this, op, args);
    if (simpler) return simpler;

    const pure = op === 'load' || op === 'size' ? isReadOnly(a) : op !== 'pop';
    let key = 0;
    for (let k = 0; k < args.length; k++) key = Math.imul(key + args[k].id, 0x9e3779b1) >>> 3;
    const same = pure && this.cursor.scope.find(key, op, args);
    if (same) return same;
    const node = new Node(op, logical.has(op) ? 'boolean' : 'number', args);
    node.range = rangeOf(op, args);
    if (pure) this.cursor.scope.remember(key, node);
    return this.append(node);
  }

  sum(terms: readonly Node[]): Node {
    return terms.reduce((sum, term) => this.make('add', sum, term), this.constant(0));
  }

  alloc(size: Operand, fill = 0, op: Op = 'alloc'): Node {
    return this.append(Object.assign(new Node(op, 'buffer', [this.node(size)]), { value: fill }));
  }

  stack(): Node {
    return this.append(new Node('stack', 'stack'));
  }

  fail(failure: Failure): void {
    this.append(Object.assign(new Node('fail', 'none'), { failure }));
  }

  /** Starts a branch, and returns the cursor to go back to. */
  open(condition: Node): Cursor {
    const outer = this.cursor;
    let parent = outer.body.at(-1);
    if (parent?.op !== 'when' || parent.args[0] !== condition)
      parent = this.append(Object.assign(new Node('when', 'none', [condition]), { body: [] }));
    this.cursor = { scope: outer.scope.branch(condition), body: parent.body!, parent };
    return outer;
  }

  /** Builds a branch, unless the condition is known to be false. Returns whether it did. */
  when(condition: Node, build: () => void): boolean {
    const known = this.known(condition);
    if (known === false) return false;
    const outer = known ? this.cursor : this.open(condition);
    build();
    this.cursor = outer;
    return true;
  }

  /**
   * Builds a loop. The body calls `carry(init)` for each value that it wants handed on, and returns their next values
   * in that order. A body that returns nothing withdraws the loop.
   */
  loop(
    limit: Node,
    build: (index: Node, carry: (init: Node) => Node) => { next: Node[]; again?: Node } | undefined,
  ): { exits: Node[]; count: Node } | undefined {
    const outer = this.cursor;
    const parent = Object.assign(new Node('loop', 'none', [limit]), { body: [], origin: this.origin });
    const own = (op: Op, type: Type): Node => Object.assign(new Node(op, type), { parent });
    const most = Math.max(0, Math.min(limit.range?.[1] ?? MAX_INDEX, MAX_INDEX));
    const index = Object.assign(own('index', 'number'), { range: [0, Math.max(0, most - 1)] as const });
    const count = Object.assign(own('count', 'number'), { range: [0, most] as const });
    const starts: { init: Node; phi: Node }[] = [];

    this.cursor = { scope: new Scope(outer.scope), body: parent.body, parent };
    const end = build(index, (init) => {
      const phi = own('phi', init.type);
      starts.push({ init, phi });
      return phi;
    });
    this.cursor = outer;
    if (!end) return undefined;

    const { next, again = this.constant(true) } = end;
    const carried = starts.map((start, k) => ({ ...start, next: next[k], exit: own('exit', start.init.type) }));
    for (const { phi, next, exit } of carried) {
      phi.name ??= next.name;
      exit.name = phi.name;
      phi.isValue ||= next.isValue && next.name === phi.name;
      exit.isValue = phi.isValue;
      exit.range = phi.range;
    }
    parent.loop = { index, count, again, carried };
    this.append(parent);
    const runsFully = isConst(again, 1) && limit.range && limit.range[0] >= 0;
    const exits = carried.map(({ init, phi, next, exit }) => {
      if (next === phi) return init;
      // A counter with a constant step, such as the length of a growing array, has a closed form after the loop.
      const step = runsFully && init.range ? stepOf(phi, next) : undefined;
      return step ? this.make('add', init, this.make('mul', step, limit)) : exit;
    });
    return { exits, count: runsFully ? limit : count };
  }

  /** Builds a function that is not part of the current body, but may read what is in scope. */
  fn(params: Node[], build: () => Node[]): Fn {
    const outer = this.cursor;
    const body: Node[] = [];
    this.cursor = { scope: new Scope(outer.scope), body };
    const results = build();
    this.cursor = outer;
    return { params, body, results };
  }

  private append(node: Node): Node {
    node.parent = this.cursor.parent;
    node.origin ??= this.origin;
    this.cursor.body.push(node);
    this.size++;
    return node;
  }
}

export const param = (type: Type = 'number', name?: string): Node => Object.assign(new Node('param', type), { name });

export const data = (values: Float64Array): Node => Object.assign(new Node('data', 'buffer'), { data: values });
