// The state of partial evaluation: cells, and how they merge after a branch that only run time can decide.
import { Builder } from '../../ir/builder.js';
import { isConst, Node, type Op } from '../../ir/node.js';
import { evaluate } from '../../ir/primitives.js';
import { constantDifference } from '../../ir/range.js';
import type { Watch } from '../watch.js';
import { type Limits, OVER_BUDGET } from './limits.js';
import { Fault, Refusal, Restart } from './signals.js';
import { Pools, type Store } from './store.js';
import type { CapturedTable } from './tables.js';
import {
  type BufferedArray,
  type Cell,
  Choice,
  type Condition,
  isBoolean,
  isNumber,
  type Made,
  NOTHING,
  type Place,
  type Scalar,
  type Value,
} from './value.js';

const atOnce = new Map<string, (a: number, b: number) => Value>([
  ...Object.entries(evaluate).filter(([name]) => name !== 'hypot'),
  ['lt', (a, b) => a < b],
  ['le', (a, b) => a <= b],
  ['eq', (a, b) => a === b],
  ['not', (a) => !a],
  ['and', (a, b) => a && b],
  ['or', (a, b) => a || b],
]);

/** Values of one kind merge into one: all numbers are one kind, all booleans another, and anything else is its own. */
function kindOf(value: Value): unknown {
  if (isNumber(value)) return isNumber;
  return isBoolean(value) ? isBoolean : value;
}

export const WRITES_CAPTURED =
  'This writes to state from outside the differentiated function. Make a local variable or copy, and return the result.';

export class Machine {
  readonly b = new Builder();
  clock = 0;
  /** What was born before this belongs to the caller of the function being differentiated. */
  floor = 0;
  pools?: Pools;
  /** The part of the budget that unrolled loops have used. */
  spent = 0;
  /** Whether something has been learned that calls for another attempt. This one goes on, to learn what else it can. */
  isOutdated = false;
  /** The buffers in which a write may have left the first gap, in order. */
  readonly newlyHoled: Store[] = [];
  /** For each loop of the IR, the arrays of which it sets one element after the other. */
  readonly filledBy = new Map<Node, BufferedArray[]>();
  readonly capturedArrays = new Map<object, BufferedArray | undefined>();
  private readonly journals: { since: number; old: Map<Cell, Value> }[] = [];

  /** `capturedTables` lasts from one attempt to the next. */
  constructor(
    readonly watch: Watch,
    readonly limits: Limits,
    readonly capturedTables: Map<object, CapturedTable | undefined>,
  ) {}

  spend(work: number): void {
    if (this.limits.budget === Infinity) return;
    this.spent += work;
    if (this.spent > this.limits.budget) throw OVER_BUDGET;
  }

  get place(): Place {
    return this.b.origin as Place;
  }

  refuse(message: string): never {
    throw new Refusal(this.place, message);
  }

  fault(message: string, thrown = false): never {
    throw new Fault(this.place, { message, thrown });
  }

  /** An operation on numbers or booleans, carried out now if they are known. */
  op(op: 'lt' | 'le' | 'eq', a: Scalar, b: Scalar): Condition;
  op(op: 'not' | 'and' | 'or', ...args: Condition[]): Condition;
  op(op: Op, ...args: (Scalar | Condition)[]): Scalar;
  op(op: Op, ...args: (Scalar | Condition)[]): Value {
    const a = args[0];
    const b = args.length > 1 ? args[1] : a;
    const now = typeof a !== 'object' && typeof b !== 'object' && args.length < 3 && atOnce.get(op);
    if (now) return now(a as number, b as number);
    // A slice from i m to (i + 1) m has a known length, and i is less than i + 1.
    const cancels = this.limits.compact && (op === 'sub' || op === 'lt' || op === 'le');
    const difference = cancels ? constantDifference(this.b.node(a), this.b.node(b)) : undefined;
    if (difference !== undefined) return atOnce.get(op)!(difference, 0);
    return this.resolve(this.b.make(op, ...(args as Scalar[])));
  }

  /** Simplifies a value with the conditions of the enclosing branches. */
  resolve(value: Value): Value {
    if (typeof value !== 'object') return value;
    if (value instanceof Choice) {
      const open = value.options.filter(({ when }) => this.b.known(when) !== false);
      const only = open.length === 1 ? open[0] : open.find(({ when }) => this.b.known(when));
      if (only) return this.resolve(only.value);
      return open.length && open.length < value.options.length ? new Choice(open) : value;
    }
    if (!(value instanceof Node)) return value;
    if (value.type === 'boolean') return this.b.known(value) ?? value;
    if (isConst(value)) return value.value;
    const known = value.op === 'select' ? this.b.known(value.args[0]) : undefined;
    return known === undefined ? value : this.resolve(value.args[known ? 1 : 2]);
  }

  cell(value: Value): Cell {
    return { value, born: this.clock };
  }

  read(cell: Cell): Value {
    const { value } = cell;
    return typeof value === 'object' ? this.resolve(value) : value;
  }

  write(cell: Cell, value: Value): void {
    if (cell.assign) return cell.assign(value);
    if (cell.born < this.floor) this.refuse(WRITES_CAPTURED);
    const journal = this.journals[this.journals.length - 1];
    if (journal && cell.born < journal.since && !journal.old.has(cell)) journal.old.set(cell, cell.value);
    cell.value = value;
  }

  checkWritable(made: Made): void {
    if (made.born < this.floor) this.refuse(WRITES_CAPTURED);
    if (made.frozen) this.unshare(made);
  }

  /** Starts over so that two names stay aliases: the loop hands on a reference, or is unrolled. */
  unshare({ frozen = '', copiedBy, place }: Made & { place?: Place }): never {
    if (copiedBy && place && place.pooled === undefined) place.pooled = true;
    else if (copiedBy?.unrollable && copiedBy.loop !== 'unroll') copiedBy.loop = 'unroll';
    else this.refuse(frozen);
    throw new Restart(new Refusal(this.place, frozen));
  }

  /** Evaluates the body of a function of the IR, which has pools of its own. */
  withPool<T>(build: () => T): T {
    const { pools } = this;
    this.pools = new Pools(this.b, this.clock);
    try {
      const result = build();
      if (this.isOutdated) throw new Restart();
      return result;
    } finally {
      this.pools = pools;
    }
  }

  /** Whether something was made before the innermost branch or loop that only run time decides. */
  predatesControl({ born }: { born: number }): boolean {
    return born < (this.journals.at(-1)?.since ?? 0);
  }

  /** Runs `build`, undoes its writes to older cells, and returns what they would hold. */
  attempt<T>(build: () => T): { value: T; writes: Map<Cell, Value> } {
    const old = new Map<Cell, Value>();
    this.journals.push({ since: ++this.clock, old });
    try {
      const value = build();
      const writes = new Map<Cell, Value>();
      old.forEach((_, cell) => writes.set(cell, cell.value));
      return { value, writes };
    } finally {
      this.journals.pop();
      for (const [cell, value] of old) cell.value = value;
    }
  }

  optionsOf(value: Value): Choice['options'] {
    if (value instanceof Choice) return value.options;
    return value === NOTHING ? [] : [{ when: this.b.constant(true), value }];
  }

  /** `condition ? a : b` */
  merge(condition: Node, a: Value, b: Value): Value {
    if (Object.is(a, b) || b === NOTHING) return a;
    if (a === NOTHING) return b;
    if (kindOf(a) === kindOf(b)) return this.op('select', condition, a as Scalar, b as Scalar);
    const [left, right] = [a, b].map((side) => new Map(this.optionsOf(side).map((o) => [kindOf(o.value), o])));
    const never = { when: this.b.constant(false), value: NOTHING };
    const options = [...new Set([...left.keys(), ...right.keys()])].map((kind) => {
      const x = left.get(kind) ?? never;
      const y = right.get(kind) ?? never;
      return { when: this.b.make('select', condition, x.when, y.when), value: this.merge(condition, x.value, y.value) };
    });
    return this.resolve(new Choice(options));
  }

  /** Evaluates one side if the condition is known, and otherwise both, merging their results and their writes. */
  branch(test: Condition, then: () => Value, otherwise: () => Value = () => NOTHING): Value {
    const condition = this.resolve(test) as Condition;
    if (typeof condition === 'boolean') return condition ? then() : otherwise();
    const yes = this.side(condition, then);
    if (!yes) return otherwise();
    const no = this.side(this.b.make('not', condition), otherwise);
    if (!no) {
      for (const [cell, value] of yes.writes) this.write(cell, value);
      return this.resolve(yes.value);
    }
    for (const cell of new Set([...yes.writes.keys(), ...no.writes.keys()])) {
      const a = yes.writes.has(cell) ? yes.writes.get(cell) : cell.value;
      const b = no.writes.has(cell) ? no.writes.get(cell) : cell.value;
      const merged = this.merge(condition, a, b);
      if (merged instanceof Node) merged.name ??= [a, b].find((side) => side instanceof Node)?.name;
      this.write(cell, merged);
    }
    return this.merge(condition, yes.value, no.value);
  }

  /** A branch between statements, which have no value. */
  branchStatements(test: Condition, then: () => void, otherwise?: () => void): void {
    const withoutValue = (run?: () => void) => (): Value => {
      run?.();
      return NOTHING;
    };
    this.branch(test, withoutValue(then), withoutValue(otherwise));
  }

  /** Applies `use` to each value that a choice may be, under that value's condition. */
  each(value: Value, use: (value: Value) => Value): Value {
    const resolved = this.resolve(value);
    if (!(resolved instanceof Choice)) return use(resolved);
    const isMissing = ({ value: one }: { value: Value }): number => Number(one === undefined || one === null);
    // `undefined` mostly leads to a fault, and checking that first keeps the rest out of a branch.
    const options = resolved.options.toSorted((a, b) => isMissing(b) - isMissing(a));
    const from = (k: number): Value => {
      const { when, value } = options[k];
      const one = (): Value => use(this.resolve(value));
      return k === options.length - 1 ? one() : this.branch(when, one, () => from(k + 1));
    };
    return from(0);
  }

  require(condition: Condition, message: string): void {
    if (condition !== true) this.branch(this.op('not', condition), () => this.fault(message));
  }

  private side(condition: Node, build: () => Value): { value: Value; writes: Map<Cell, Value> } | undefined {
    const { b } = this;
    const { origin } = b;
    const outer = b.open(condition);
    const inner = b.cursor;
    try {
      return this.attempt(build);
    } catch (signal) {
      if (!(signal instanceof Fault)) throw signal;
      b.cursor = inner;
      b.origin = signal.origin;
      b.fail(signal.failure);
      outer.scope.assume(condition, false);
      return undefined;
    } finally {
      b.cursor = outer;
      b.origin = origin;
    }
  }
}
