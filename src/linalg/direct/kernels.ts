// Dense kernels on column-major blocks. Places and strides arrive as counts of doubles, not bytes.
import {
  advance,
  call,
  type Code,
  doWhile,
  f64,
  f64x2,
  get,
  i32,
  memory,
  range,
  select,
  set,
  v128,
  when,
  whileDo,
} from '../../../transforms/emit/wasm/instructions.js';
import { ModuleBuilder, type NewLocal } from '../../../transforms/emit/wasm/module.js';

/** Those whose first parameter is a thread work on the columns `from` to `to` − 1, and can be shared out. */
export interface Kernels {
  /** The largest magnitude among `count` entries. */
  largest(x: number, count: number): number;
  /** copy = x, then x *= factor. */
  divide(x: number, copy: number, count: number, factor: number): void;
  /** C −= x yᵀ, where y has the stride `step`. With `lower` = 1, column j starts at row j. */
  rankOne(
    c: number,
    ld: number,
    rows: number,
    columns: number,
    x: number,
    y: number,
    step: number,
    lower: number,
  ): void;
  /** B = L⁻¹ B for a unit lower triangle L of the order `size`. */
  lowerSolve(thread: number, from: number, to: number, l: number, b: number, ld: number, size: number): void;
  /** Copies lines of `depth` entries into slivers of four interleaved lines, the last padded with zeros. */
  pack(
    thread: number,
    from: number,
    to: number,
    source: number,
    across: number,
    along: number,
    depth: number,
    target: number,
  ): void;
  /** C −= A Bᵀ from packed A and B, in whole 4 × 4 tiles; with `lower` = 1, from the diagonal down. */
  update(
    thread: number,
    from: number,
    to: number,
    c: number,
    ld: number,
    rows: number,
    depth: number,
    a: number,
    b: number,
    lower: number,
  ): void;
  clear(thread: number, from: number, to: number, front: number, ld: number, lower: number): void;
  /** Adds a packed block to the rows and columns of the front that two lists of 32-bit integers name. */
  extendAdd(
    thread: number,
    from: number,
    to: number,
    block: number,
    size: number,
    front: number,
    ld: number,
    rows: number,
    columns: number,
    lower: number,
  ): void;
  /** Packs a square block, or its lower triangle, to a lower address. */
  compact(source: number, ld: number, size: number, target: number, lower: number): void;
}

const int = i32.const;
const bytes = (count: Code): Code => i32.shl(count, int(3));
const toBytes = (...locals: number[]): Code => locals.map((local) => set(local, bytes(get(local))));
const plus = (a: number, b: number): Code => i32.add(get(a), get(b));
const product = (a: number, b: number): Code => i32.mul(get(a), get(b));
const move = (local: number, step: Code): Code => set(local, i32.add(get(local), step));
const many = (local: NewLocal, type: 'i32' | 'v128', count: number): number[] =>
  Array.from({ length: count }, () => local(type));
const FOUR = [0, 1, 2, 3];

/** Runs over the bytes from `cursor` to `end`: four doubles at a time, then singly. `others` move along. */
function sweep(cursor: number, end: number, others: number[], pair: (offset: number) => Code, single: Code): Code {
  const step = (size: number): Code => [cursor, ...others].map((local) => advance(local, size));
  return [
    whileDo(i32.ltU(i32.add(get(cursor), int(24)), get(end)), [pair(0), pair(16), step(32)]),
    whileDo(i32.ltU(get(cursor), get(end)), [single, step(8)]),
  ];
}

/** y −= factor x, for y up to `end`. */
function subtractMultiple(local: NewLocal, y: number, end: number, x: number, factor: Code): Code {
  const f = local('v128');
  return [
    set(f, v128.loadSplat(factor)),
    sweep(
      y,
      end,
      [x],
      (at) => v128.store(get(y), f64x2.sub(v128.load(get(y), at), f64x2.mul(v128.load(get(x), at), get(f))), at),
      f64.store(get(y), f64.sub(f64.load(get(y)), f64.mul(f64.load(get(x)), f64x2.lane(get(f), 0)))),
    ),
  ];
}

type Define = (name: string, count: number, build: (params: number[], local: NewLocal) => Code) => number;

function defineColumnKernels(builder: ModuleBuilder, define: Define): void {
  builder.define('largest', { params: ['i32', 'i32'], result: 'f64' }, (local) => {
    const [x, end] = [0, 1];
    const best = many(local, 'v128', 2);
    const take = (into: number, value: Code): Code => set(into, f64x2.pmax(get(into), f64x2.abs(value)));
    return [
      toBytes(x, end),
      move(end, get(x)),
      sweep(x, end, [], (at) => take(best[at / 16], v128.load(get(x), at)), take(best[0], v128.loadSplat(get(x)))),
      take(best[0], get(best[1])),
      take(best[0], f64x2.splat(f64x2.lane(get(best[0]), 1))),
      f64x2.lane(get(best[0]), 0),
    ];
  });
  builder.define('divide', { params: ['i32', 'i32', 'i32', 'f64'] }, () => {
    const [x, copy, end, factor] = FOUR;
    return [
      toBytes(x, copy, end),
      move(end, get(x)),
      sweep(
        x,
        end,
        [copy],
        (at) => [
          v128.store(get(copy), v128.load(get(x), at), at),
          v128.store(get(x), f64x2.mul(v128.load(get(x), at), f64x2.splat(get(factor))), at),
        ],
        [f64.store(get(copy), f64.load(get(x))), f64.store(get(x), f64.mul(f64.load(get(x)), get(factor)))],
      ),
    ];
  });
  define('rankOne', 8, ([c, ld, rows, columns, x, y, step, lower], local) => {
    const [j, target, end, source] = many(local, 'i32', 4);
    return [
      toBytes(c, ld, rows, x, y, step, lower),
      range(j, int(0), get(columns), 1, [
        set(target, i32.add(get(c), product(j, lower))),
        set(source, i32.add(get(x), product(j, lower))),
        set(end, plus(c, rows)),
        subtractMultiple(local, target, end, source, get(y)),
        move(c, get(ld)),
        move(y, get(step)),
      ]),
    ];
  });
  define('lowerSolve', 7, ([, from, to, l, b, ld, size], local) => {
    const [j, pivot, top, column, target, end, source] = many(local, 'i32', 7);
    return [
      toBytes(l, b, ld, size),
      range(j, get(from), get(to), 1, [
        set(top, i32.add(get(b), product(j, ld))),
        set(end, plus(top, size)),
        set(column, get(l)),
        range(pivot, get(top), get(end), 8, [
          set(target, i32.add(get(pivot), int(8))),
          set(source, i32.add(get(column), int(8))),
          subtractMultiple(local, target, end, source, get(pivot)),
          move(column, i32.add(get(ld), int(8))),
        ]),
      ]),
    ];
  });
}

/** The scheme of Goto and van de Geijn (2008). A 4 × 4 tile and its operands fill the sixteen registers of x86-64. */
function defineProduct(define: Define): void {
  define('pack', 8, ([, from, to, source, across, along, depth, target], local) => {
    const [i, cursor, out, end] = many(local, 'i32', 4);
    const line = (r: number): Code => i32.add(get(cursor), i32.mul(get(across), int(r)));
    const copy = (body: Code): Code =>
      doWhile([body, move(cursor, get(along)), advance(out, 32)], i32.ltU(get(out), get(end)));
    const inside = (r: number): Code => i32.ltU(i32.add(get(i), int(r)), get(to));
    return [
      toBytes(source, across, along, depth, target),
      range(i, get(from), get(to), 4, [
        set(cursor, i32.add(get(source), product(i, across))),
        set(out, i32.add(get(target), product(i, depth))),
        set(end, i32.add(get(out), i32.shl(get(depth), int(2)))),
        when(
          i32.and(inside(3), i32.eq(get(across), int(8))),
          copy([0, 16].map((at) => v128.store(get(out), v128.load(get(cursor), at), at))),
          copy(FOUR.map((r) => f64.store(get(out), select(f64.load(line(r)), f64.const(0), inside(r)), 8 * r))),
        ),
      ]),
    ];
  });
  // A function of its own, since running code is never replaced by its optimised version. Arguments are in bytes.
  const tiles = define('tiles', 6, ([c, last, ld, a, b, sliver], local) => {
    const [cursor, end, out] = many(local, 'i32', 3);
    const sums = FOUR.map(() => many(local, 'v128', 2));
    const [factor, ...column] = many(local, 'v128', 3);
    return [
      set(end, plus(b, sliver)),
      whileDo(i32.ltU(get(c), get(last)), [
        sums.flat().map((sum) => set(sum, f64x2.const(0))),
        set(cursor, get(b)),
        doWhile(
          [
            column.map((half, h) => set(half, v128.load(get(a), 16 * h))),
            sums.map((pair, j) => [
              set(factor, v128.loadSplat(get(cursor), 8 * j)),
              pair.map((sum, h) => set(sum, f64x2.add(get(sum), f64x2.mul(get(column[h]), get(factor))))),
            ]),
            advance(a, 32),
            advance(cursor, 32),
          ],
          i32.ne(get(cursor), get(end)),
        ),
        set(out, get(c)),
        sums.map((pair) => [
          pair.map((sum, h) => v128.store(get(out), f64x2.sub(v128.load(get(out), 16 * h), get(sum)), 16 * h)),
          move(out, get(ld)),
        ]),
        advance(c, 32),
      ]),
    ];
  });
  define('update', 10, ([, from, to, c, ld, rows, depth, a, b, lower], local) => {
    const [top, bottom, j, first, column] = many(local, 'i32', 5);
    // This many rows of A stay in the second-level cache while B's slivers pass.
    const BAND = 256;
    return [
      toBytes(c, ld, depth, a, b),
      range(top, product(from, lower), get(rows), BAND, [
        set(bottom, i32.add(get(top), int(BAND))),
        set(bottom, select(get(bottom), get(rows), i32.ltU(get(bottom), get(rows)))),
        range(j, get(from), get(to), 4, [
          set(first, select(get(j), get(top), i32.gtU(product(j, lower), get(top)))),
          set(column, i32.add(get(c), product(j, ld))),
          call(
            tiles,
            i32.add(get(column), bytes(get(first))),
            i32.add(get(column), bytes(get(bottom))),
            get(ld),
            i32.add(get(a), product(first, depth)),
            i32.add(get(b), product(j, depth)),
            i32.shl(get(depth), int(2)),
          ),
        ]),
      ]),
    ];
  });
}

function defineAssembly(define: Define): void {
  define('clear', 6, ([, from, to, front, ld, lower], local) => {
    const [j, skipped] = many(local, 'i32', 2);
    return [
      toBytes(front, ld, lower),
      range(j, get(from), get(to), 1, [
        // Tiles on the diagonal reach three rows above it, where stale denormal numbers would be slow.
        set(skipped, select(i32.mul(i32.sub(get(j), int(3)), get(lower)), int(0), i32.gtU(get(j), int(3)))),
        memory.fill(i32.add(plus(front, skipped), product(j, ld)), int(0), i32.sub(get(ld), get(skipped))),
      ]),
    ];
  });
  define('extendAdd', 10, ([, from, to, block, size, front, ld, rows, columns, lower], local) => {
    const [j, column, row, end, target] = many(local, 'i32', 5);
    const entry = (list: number, index: Code): Code => i32.add(get(list), i32.shl(index, int(2)));
    const omitted = i32.shrU(i32.mul(product(from, lower), i32.sub(get(from), int(1))), int(1));
    return [
      move(block, i32.sub(product(from, size), omitted)),
      toBytes(block, front, ld, rows, columns),
      set(end, entry(rows, get(size))),
      range(j, get(from), get(to), 1, [
        set(column, i32.add(get(front), i32.mul(i32.load(entry(columns, get(j))), get(ld)))),
        range(row, entry(rows, product(j, lower)), get(end), 4, [
          set(target, i32.add(get(column), bytes(i32.load(get(row))))),
          f64.store(get(target), f64.add(f64.load(get(target)), f64.load(get(block)))),
          advance(block, 8),
        ]),
      ]),
    ];
  });
  define('compact', 5, ([source, ld, size, target, lower], local) => {
    const [j, length] = many(local, 'i32', 2);
    return [
      toBytes(source, ld, target, lower),
      set(length, bytes(get(size))),
      range(j, int(0), get(size), 1, [
        memory.copy(get(target), get(source), get(length)),
        move(target, get(length)),
        move(source, plus(ld, lower)),
        set(length, i32.sub(get(length), get(lower))),
      ]),
    ];
  });
}

export function compileKernels(): WebAssembly.Module {
  const builder = new ModuleBuilder();
  const define: Define = (name, count, build) => {
    const params = Array.from({ length: count }, (_, k) => k);
    return builder.define(name, { params: params.map(() => 'i32') }, (local) => build(params, local));
  };
  defineColumnKernels(builder, define);
  defineProduct(define);
  defineAssembly(define);
  return builder.compile();
}
