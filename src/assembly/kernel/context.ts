// What the parts of an element kernel share. Two elements are worked on at once, one in each lane.
import { type Code, f64, f64x2, get, i32, range, set, v128 } from '../../../transforms/emit/wasm/instructions.js';
import type { NewLocal } from '../../../transforms/emit/wasm/module.js';
import type { Plan } from '../plans.js';

/** The sizes that a kernel is compiled for. Addresses and numbers of elements come at run time. */
export interface Sizes {
  points: number;
  tables: { functions: number; derivatives: number }[];
  /** By slot. */
  tableOf: (number | undefined)[];
}

/** The kernel's parameters. `ARGUMENTS` points to a list of integers, whose meanings `names` gives. */
export const [THREAD, ARGUMENTS, FIRST, END] = [0, 1, 2, 3];

/** The bytes of a vector. */
export const V = 16;
/** Sums that are formed side by side must fit the 16 vector registers. */
export const REGISTERS = 12;
const MAX_UNROLLED = 256;

export const offset = (base: Code, index: Code, stride: number): Code =>
  i32.add(base, i32.mul(index, i32.const(stride)));

export function groupBy<T>(items: readonly T[], key: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) if (!groups.get(key(item))?.push(item)) groups.set(key(item), [item]);
  return [...groups.values()];
}

export const batches = <T>(items: readonly T[], size: number): T[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, k) => items.slice(k * size, (k + 1) * size));

/** One product in a sum: the vectors at these offsets from the two streams. */
export interface Product {
  basis: number;
  factor: number;
}

export interface Stream {
  start: Code;
  stride: number;
}

export class Context {
  readonly names: string[] = [];
  /** Bytes of scratch memory for each thread. */
  bytes = 0;
  readonly scratch: number;
  /** The element in each lane. They are equal when there is only one. */
  readonly elements: number[];
  readonly sums: number[];
  private readonly held: number;
  private readonly streams: number[];

  constructor(
    readonly plan: Plan,
    readonly sizes: Sizes,
    readonly local: NewLocal,
  ) {
    this.scratch = local('i32');
    this.elements = [local('i32'), local('i32')];
    this.sums = Array.from({ length: REGISTERS }, () => local('v128'));
    this.held = local('v128');
    this.streams = [local('i32'), local('i32'), local('i32')];
  }

  argument(name: string): Code {
    if (!this.names.includes(name)) this.names.push(name);
    return i32.load(get(ARGUMENTS), 4 * this.names.indexOf(name));
  }

  /** Reserves scratch memory, and returns its offset. */
  reserve(vectors: number): number {
    return (this.bytes += V * vectors) - V * vectors;
  }

  at(bytes: number): Code {
    return i32.add(get(this.scratch), i32.const(bytes));
  }

  /** `sums[k]` = Σ over `count` steps of the streams, and over `products[k]`, of basis × factor. */
  contract(count: number, basis: Stream, factors: Stream, products: readonly Product[][]): Code {
    const [a, b, end] = this.streams;
    const all = products.flatMap((list, k) => list.map((product) => ({ ...product, sum: this.sums[k] })));
    const started = new Set<number>();
    const step = (k: number): Code =>
      groupBy(all, (product) => product.basis).map((group) => [
        set(this.held, v128.load(get(a), group[0].basis + k * basis.stride)),
        group.map(({ factor, sum }) => {
          const term = f64x2.mul(get(this.held), v128.load(get(b), factor + k * factors.stride));
          const code = set(sum, started.has(sum) ? f64x2.add(get(sum), term) : term);
          started.add(sum);
          return code;
        }),
      ]);
    const start = [set(a, basis.start), set(b, factors.start)];
    if (count * all.length <= MAX_UNROLLED || count === 1)
      return [start, Array.from({ length: count }, (_, k) => step(k))];
    const first = step(0);
    const advance = set(b, i32.add(get(b), i32.const(factors.stride)));
    return [
      start,
      first,
      set(end, i32.add(get(a), i32.const((count - 1) * basis.stride))),
      range(a, get(a), get(end), basis.stride, [step(1), advance]),
    ];
  }
}

/** Two numbers from two addresses. */
export const gather = (addresses: readonly number[], at: number): Code =>
  v128.loadLane(get(addresses[1]), v128.loadSplat(get(addresses[0]), at), 1, at);

export const addTo = (address: number, at: number, vector: number, lane: number): Code =>
  f64.store(get(address), f64.add(f64.load(get(address), at), f64x2.lane(get(vector), lane)), at);
