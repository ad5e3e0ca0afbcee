// IR to a WebAssembly function that takes two points at once, one in each lane. Booleans are masks. A branch runs if
// either lane needs it, and a loop until both are done.
import { factored } from '../../ir/factor.js';
import { type Fn, isConst, type Node, TIE } from '../../ir/node.js';
import { isCostly, isPrimitive } from '../../ir/primitives.js';
import { refuseBlackBoxes } from '../foreign.js';
import { Buffers } from './buffers.js';
import { primitive, type Scratch } from './elementary.js';
import { type Code, doWhile, f64x2, get, i32, leave, set, v128, when } from './instructions.js';
import type { ModuleBuilder, NewLocal } from './module.js';
import { lifetimes } from './lifetimes.js';
import { schedule, type Step } from './schedule.js';

export const FAILED = 1;
export const TIED = 4;

const INPUTS = 0;
const OUTPUTS = 1;
const POOL = 2;
const TOP = 3;
const END = 4;
/** A branch of so few cheap operations is quicker run than tested. */
const MAX_UNTESTED = 12;

const pure = {
  lt: f64x2.lt,
  le: f64x2.le,
  eq: f64x2.eq,
  not: v128.not,
  and: v128.and,
  or: v128.or,
  select: (condition: Code, a: Code, b: Code): Code => v128.bitselect(a, b, condition),
};

const isCheap = ({ op }: Node): boolean => op in pure || (isPrimitive(op) && !isCostly(op));

class Emitter {
  readonly pool: number[] = [];
  private readonly places = new Map<number | string | Float64Array, number>();
  private readonly locals = new Map<Node, number>();
  private readonly free: number[] = [];
  /** Locals that the statements in progress have borrowed. */
  private readonly temporaries: number[] = [];
  private readonly inputs: Map<Node, number>;
  private readonly buffers: Buffers;
  /** How often the whole function reads each value. A branch or loop may release one that only it reads. */
  private readonly reads: Map<Node, number>;

  constructor(
    private readonly fn: Fn,
    private readonly newLocal: NewLocal,
  ) {
    this.inputs = new Map(fn.params.map((param, k) => [param, 16 * k]));
    this.reads = lifetimes(fn.body.map((node) => ({ kind: 'run', node }))).reads;
    for (const result of fn.results) this.reads.set(result, Infinity);
    this.buffers = new Buffers(newLocal, TOP, END, (data) => i32.add(get(POOL), i32.const(this.place(data, data))));
  }

  private place(key: number | string | Float64Array, values: Iterable<number>): number {
    if (!this.places.has(key)) {
      this.places.set(key, 8 * this.pool.length);
      for (const value of values) this.pool.push(value);
      if (this.pool.length % 2) this.pool.push(0);
    }
    return this.places.get(key)!;
  }

  // V8 builds a vector constant from four instructions at each use; a load is one. A splatting load would
  // cost a second for its address.
  private constant = (x: number): Code =>
    Object.is(x, 0) ? f64x2.const(0) : v128.load(get(POOL), this.place(x === 0 ? '-0' : x, [x, x]));

  private take(): number {
    return this.free.pop() ?? this.newLocal('v128');
  }

  private temporary = (): number => {
    const local = this.take();
    this.temporaries.push(local);
    return local;
  };

  private define(node: Node, value: Code): Code {
    if (!this.locals.has(node)) this.locals.set(node, this.take());
    return set(this.locals.get(node)!, value);
  }

  private read = (node: Node): Code => {
    if (this.locals.has(node)) return get(this.locals.get(node)!);
    if (isConst(node))
      return node.type === 'boolean' ? v128.bits(node.value ? 2n ** 64n - 1n : 0n) : this.constant(node.value);
    return this.inputs.has(node) ? v128.load(get(INPUTS), this.inputs.get(node)) : [];
  };

  /** Stores each result as soon as it exists, and reuses each local after its last reader, as there can be only 50,000. */
  body(): Code {
    const { results } = this.fn;
    const steps = schedule(this.fn.body, new Set(results));
    const { madeAt, dying } = lifetimes(steps);
    const stores = [...steps, null].map((): number[] => []);
    results.forEach((result, k) => stores[madeAt.get(result) ?? steps.length].push(k));

    const store = (k: number): Code => v128.store(get(OUTPUTS), this.read(results[k]), 16 * k);
    const statements = steps.map((step, k) => {
      const code = [this.step(step), stores[k].map(store)];
      this.free.push(...this.temporaries.splice(0));
      for (const value of dying[k]) this.release(value);
      return code;
    });
    return [statements, stores[steps.length].map(store), i32.const(0)];
  }

  private release(node: Node): void {
    if (this.locals.has(node)) this.free.push(this.locals.get(node)!);
    this.locals.delete(node);
  }

  private step({ kind, node }: Step, mask?: Code): Code {
    if (kind === 'run') return this.statement(node, mask);
    if (kind === 'load') return this.define(node, this.read(node));
    this.release(node);
    return [];
  }

  private block(body: readonly Node[], mask: Code): Code {
    const steps = schedule(body);
    const { dying, reads } = lifetimes(steps);
    const borrowed = this.temporaries.length;
    return steps.map((step, k) => {
      const code = this.step(step, mask);
      this.free.push(...this.temporaries.splice(borrowed));
      for (const value of dying[k]) if (reads.get(value) === this.reads.get(value)) this.release(value);
      return code;
    });
  }

  /** `mask` has the lanes that have come this way; without it, both have. */
  private statement(node: Node, mask?: Code): Code {
    const { op } = node;
    const args = node.args.map(this.read);
    const within = (value: Code): Code => (mask ? v128.and(value, mask) : value);
    if (op in pure) return this.define(node, (pure[op as keyof typeof pure] as (...operands: Code[]) => Code)(...args));
    if (isPrimitive(op)) {
      const scratch: Scratch = { code: [], local: this.temporary, constant: this.constant };
      const value = primitive(scratch, op, args);
      return [scratch.code, this.define(node, value)];
    }
    if (op === 'when') {
      const own = this.temporary();
      const inner = this.block(node.body!, get(own));
      if (node.body!.length <= MAX_UNTESTED && node.body!.every(isCheap)) return inner;
      return [set(own, within(args[0])), when(v128.anyTrue(get(own)), inner)];
    }
    if (op === 'loop') return this.loop(node, within);
    if (op === 'fail') return leave(i32.const(node.failure === TIE ? TIED : FAILED));
    // A lane that did not come this way reads element 0, whatever its index.
    if (node.type === 'number') return this.define(node, this.buffers.read(node, within(args[1] ?? [])));
    return this.buffers.statement(node, args);
  }

  private loop(node: Node, within: (value: Code) => Code): Code {
    const { index, count, again, carried } = node.loop!;
    const { read } = this;
    const active = this.temporary();
    const start = [this.define(index, this.constant(0)), carried.map(({ phi, init }) => this.define(phi, read(init)))];
    const below = f64x2.lt(read(index), read(node.args[0]));
    const body = this.block(node.body!, get(active));
    const iteration = [
      body,
      // The new values wait on the operand stack, as one may be another's old value.
      carried.map(({ phi, next }) => v128.bitselect(read(next), read(phi), get(active))),
      this.define(index, f64x2.add(read(index), v128.and(get(active), this.constant(1)))),
      set(active, v128.and(v128.and(get(active), read(again)), below)),
      carried.toReversed().map(({ phi }) => this.define(phi, [])),
    ];
    return [
      start,
      set(active, within(below)),
      when(v128.anyTrue(get(active)), doWhile(iteration, v128.anyTrue(get(active)))),
      this.define(count, read(index)),
      carried.map(({ phi, exit }) => this.define(exit, read(phi))),
    ];
  }
}

/**
 * Defines `point(inputs, outputs, pool, heap, heapEnd)` in a module that imports `mathImports`. Inputs and outputs are
 * vectors in the order of the parameters and results, and `pool` is where the caller has put the returned constants.
 * It returns 0, `FAILED`, `TIED` or `OUT_OF_HEAP`.
 */
export function definePoint(module: ModuleBuilder, fn: Fn): { index: number; pool: Float64Array } {
  refuseBlackBoxes(fn, 'an element kernel');
  let emitter!: Emitter;
  const signature = { params: new Array(5).fill('i32'), result: 'i32' as const };
  const index = module.define('point', signature, (local) => {
    emitter = new Emitter(factored(fn), local);
    return emitter.body();
  });
  return { index, pool: Float64Array.from(emitter.pool) };
}
