// Substitution within one front whose factor is stored in single precision. Sums are in double precision.
import {
  advance,
  type Code,
  f64,
  f64x2,
  get,
  i32,
  set,
  v128,
  when,
  whileDo,
} from '../../../transforms/emit/wasm/instructions.js';
import { ModuleBuilder, type NewLocal } from '../../../transforms/emit/wasm/module.js';
import { int } from './addresses.js';

const AT = 0;
const PIVOTS = 1;
const SIZE = 2;
const WIDTHS = [8, 3, 1];

/**
 * The code shared by both sweeps over `width` columns from j on. The vector t starts at address 0. Once `AT` is the
 * address of the first column, row i of column r lies at `columns[r]` + 4 i.
 */
function block(local: NewLocal, j: number, width: number) {
  const indices = Array.from({ length: width }, (_, r) => r);
  const columns = indices.map(() => local('i32'));
  const vectors = indices.map(() => local('v128'));
  const i = local('i32');
  const row = (r: number): Code => i32.add(get(columns[r]), get(i));
  const t = i32.shl(get(i), int(1));
  const length = i32.sub(get(SIZE), get(j));
  return {
    indices,
    vectors,
    row,
    t,
    /** Σ (size − j − r − 1) entries, in bytes. */
    bytes: i32.sub(i32.mul(length, int(width)), int(2 * width * (width + 1))),
    locate: indices.map((r) =>
      set(columns[r], i32.add(i32.sub(get(AT), get(j)), i32.sub(i32.mul(length, int(r)), int(2 * (r + 1) * (r + 2))))),
    ),
    /** t[j + target] −= L[j + q, j + r] t[j + source] */
    couple: (q: number, r: number, target: number, source: number): Code => [
      set(i, get(j)),
      f64.store(
        t,
        f64.sub(f64.load(t, 8 * target), f64.mul(f64.loadSingle(i32.add(row(r), int(4 * q))), f64.load(t, 8 * source))),
        8 * target,
      ),
    ],
    atPivots: (body: Code): Code => [set(i, get(j)), body],
    below: (pair: Code, single: Code): Code => [
      set(i, i32.add(get(j), int(4 * width))),
      whileDo(i32.ltU(i32.add(get(i), int(4)), get(SIZE)), [pair, advance(i, 8)]),
      when(i32.ltU(get(i), get(SIZE)), single),
    ],
  };
}

function forwardBlocks(local: NewLocal, j: number, width: number): Code {
  const { indices, vectors, row, t, bytes, locate, couple, atPivots, below } = block(local, j, width);
  const pairs = indices.map((r) => f64x2.mul(f64x2.loadSingles(row(r)), get(vectors[r])));
  const singles = indices.map((r) => f64.mul(f64.loadSingle(row(r)), f64x2.lane(get(vectors[r]), 0)));
  return whileDo(i32.le(i32.add(get(j), int(4 * width)), get(PIVOTS)), [
    locate,
    indices.map((q) => indices.slice(0, q).map((r) => couple(q, r, q, r))),
    atPivots(indices.map((r) => set(vectors[r], v128.loadSplat(t, 8 * r)))),
    below(
      v128.store(
        t,
        f64x2.sub(
          v128.load(t),
          pairs.reduce((sum, term) => f64x2.add(sum, term)),
        ),
      ),
      f64.store(
        t,
        f64.sub(
          f64.load(t),
          singles.reduce((sum, term) => f64.add(sum, term)),
        ),
      ),
    ),
    set(AT, i32.add(get(AT), bytes)),
    advance(j, 4 * width),
  ]);
}

function backwardBlocks(local: NewLocal, j: number, width: number): Code {
  const { indices, vectors, row, t, bytes, locate, couple, atPivots, below } = block(local, j, width);
  const x = local('v128');
  const add = (entries: (r: number) => Code): Code =>
    indices.map((r) => set(vectors[r], f64x2.add(get(vectors[r]), f64x2.mul(entries(r), get(x)))));
  const total = (r: number): Code => f64.add(f64x2.lane(get(vectors[r]), 0), f64x2.lane(get(vectors[r]), 1));
  return whileDo(i32.ge(get(j), int(4 * width)), [
    advance(j, -4 * width),
    set(AT, i32.sub(get(AT), bytes)),
    locate,
    vectors.map((sum) => set(sum, f64x2.const(0))),
    below(
      [set(x, v128.load(t)), add((r) => f64x2.loadSingles(row(r)))],
      [set(x, f64x2.withLane(f64x2.const(0), 0, f64.load(t))), add((r) => f64x2.splat(f64.loadSingle(row(r))))],
    ),
    atPivots(indices.map((r) => f64.store(t, f64.sub(f64.load(t, 8 * r), total(r)), 8 * r))),
    indices.toReversed().map((q) => indices.slice(0, q).map((r) => couple(q, r, r, q))),
  ]);
}

export function compileSweeps(): WebAssembly.Module {
  const builder = new ModuleBuilder();
  for (const [name, blocks] of Object.entries({ forward: forwardBlocks, backward: backwardBlocks }))
    builder.define(name, { params: ['i32', 'i32', 'i32'] }, (local) => {
      const j = local('i32');
      return [
        [AT, PIVOTS, SIZE].map((count) => set(count, i32.shl(get(count), int(2)))),
        name === 'backward' ? set(j, get(PIVOTS)) : [],
        WIDTHS.map((width) => blocks(local, j, width)),
      ];
    });
  return builder.compile();
}
