// What the parts of an element kernel share. Two elements are worked on at once, one in each lane.
import {
  advance,
  type Code,
  doWhile,
  f64,
  f64x2,
  get,
  i32,
  set,
  v128,
} from '../../../transforms/emit/wasm/instructions.js';
import type { NewLocal } from '../../../transforms/emit/wasm/module.js';
import { memo } from '../../../transforms/memo.js';
import type { Plan } from '../plans.js';

/** The sizes that a kernel is compiled for. Addresses and numbers of elements come at run time. */
export interface Sizes {
  points: number;
  tables: { functions: number; derivatives: number }[];
  /** By slot. */
  tableOf: (number | undefined)[];
}

/** The kernel's parameters. `ARGUMENTS` points to a list of integers, whose meanings `names` gives. */
export const THREAD = 0;
export const ARGUMENTS = 1;
export const FIRST = 2;
export const END = 3;

/** The bytes of a vector. */
export const V = 16;
/** Sums that are formed side by side must fit the 16 vector registers. */
export const REGISTERS = 12;
/** Operands that stay in registers for a step. */
const HELD = 6;
/** A thread's scratch memory starts with its status, then a vector that is only written, then the inputs of a point. */
const SINK = V;
export const INPUTS = 2 * V;

export const offset = (base: Code, index: Code, stride: number): Code =>
  i32.add(base, i32.mul(index, i32.const(stride)));

export function groupBy<T>(items: readonly T[], key: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) memo(groups, key(item), () => []).push(item);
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

function operandsOf(products: readonly Product[][]): { bases: number[]; factors: number[] } {
  const distinct = (key: keyof Product): number[] => [...new Set(products.flat().map((product) => product[key]))];
  return { bases: distinct('basis'), factors: distinct('factor') };
}

const fits = (products: readonly Product[][]): boolean => Object.values(operandsOf(products)).flat().length <= HELD;

export class Context {
  readonly names: string[] = [];
  /** Bytes of scratch memory for each thread. */
  bytes = INPUTS;
  readonly scratch: number;
  /** The element in each lane. They are equal when there is only one. */
  readonly elements: number[];
  readonly sums: number[];
  private readonly held: number[];
  private readonly streams: number[];

  constructor(
    readonly plan: Plan,
    readonly sizes: Sizes,
    readonly local: NewLocal,
  ) {
    this.scratch = local('i32');
    this.elements = [local('i32'), local('i32')];
    this.sums = Array.from({ length: REGISTERS }, () => local('v128'));
    this.held = Array.from({ length: HELD }, () => local('v128'));
    this.streams = [local('i32'), local('i32'), local('i32')];
  }

  argument(name: string): Code {
    if (!this.names.includes(name)) this.names.push(name);
    return i32.load(get(ARGUMENTS), 4 * this.names.indexOf(name));
  }

  /** Reserves scratch memory, and returns its offset. */
  reserve(vectors: number): number {
    const first = this.bytes;
    this.bytes += V * vectors;
    return first;
  }

  at(bytes: number): Code {
    return i32.add(get(this.scratch), i32.const(bytes));
  }

  /**
   * One step of a contraction: `take` gets each list's Σ basis × factor, from the addresses in the two locals. V8 does
   * arithmetic as late as it can, and spills all that was loaded before. So operands that fit the registers are loaded
   * once, and otherwise `take` must store something, which makes V8 finish one sum before it loads for the next.
   */
  combine(
    [a, b]: number[],
    products: readonly Product[][],
    take: (k: number, value: Code) => Code,
    absolute = false,
  ): Code {
    const { bases, factors } = operandsOf(products);
    const held = [
      ...(bases.length <= HELD - 2 || fits(products) ? bases.map((at) => [a, at]) : []),
      ...(fits(products) ? factors.map((at) => [b, at]) : []),
    ];
    const operand = (stream: number, at: number): Code => {
      const index = held.findIndex(([own, place]) => own === stream && place === at);
      return index < 0 ? v128.load(get(stream), at) : get(this.held[index]);
    };
    const sumOf = (list: Product[]): Code =>
      list
        .map(({ basis, factor }) => f64x2.mul(operand(a, basis), operand(b, factor)))
        .map((product) => (absolute ? f64x2.abs(product) : product))
        .reduce((x, y) => f64x2.add(x, y));
    return [
      held.map(([stream, at], index) => set(this.held[index], v128.load(get(stream), at))),
      products.map((list, k) => take(k, sumOf(list))),
    ];
  }

  /** `sums[k]` = Σ over `count` steps of the streams, and over `products[k]`, of basis × factor or its magnitude. */
  contract(count: number, basis: Stream, factors: Stream, products: readonly Product[][], absolute = false): Code {
    const { sums } = this;
    const [a, b, end] = this.streams;
    const fence = (k: number): Code => (fits(products) ? [] : v128.store(get(this.scratch), get(sums[k]), SINK));
    const add = (k: number, value: Code): Code => [set(sums[k], f64x2.add(get(sums[k]), value)), fence(k)];
    const step = this.combine([a, b], products, add, absolute);
    return [
      [set(a, basis.start), set(b, factors.start), set(end, i32.add(get(a), i32.const(count * basis.stride)))],
      products.map((_, k) => set(sums[k], f64x2.const(0))),
      doWhile([step, advance(a, basis.stride), advance(b, factors.stride)], i32.ne(get(a), get(end))),
    ];
  }
}

/** Two numbers from two addresses. */
export const gather = (addresses: readonly number[], at: number): Code =>
  v128.loadLane(get(addresses[1]), v128.loadSplat(get(addresses[0]), at), 1, at);

/** One lane of each of two vectors, side by side: i8x16.shuffle. */
function zip(first: number, second: number, lane: number): Code {
  const bytes = Array.from({ length: 16 }, (_, k) => 8 * lane + (k < 8 ? k : k + 8));
  return [get(first), get(second), 0xfd, 0x0d, bytes];
}

/** Adds one lane of each sum to the number `at` places from an address; neighbours two at a time. */
export function addAll(address: number, targets: { at: number; sum: number }[], lane: number): Code {
  const [first, second, ...rest] = [...targets].sort((x, y) => x.at - y.at);
  if (!first) return [];
  const at = 8 * first.at;
  if (second?.at === first.at + 1) {
    const both = f64x2.add(v128.load(get(address), at), zip(first.sum, second.sum, lane));
    return [v128.store(get(address), both, at), addAll(address, rest, lane)];
  }
  const one = f64.add(f64.load(get(address), at), f64x2.lane(get(first.sum), lane));
  return [f64.store(get(address), one, at), addAll(address, second ? [second, ...rest] : [], lane)];
}
