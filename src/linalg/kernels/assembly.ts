import {
  advance,
  f64,
  get,
  i32,
  memory,
  range,
  select,
  set,
  type Code,
} from '../../../transforms/emit/wasm/instructions.js';
import { type Define, bytes, int, many, move, plus, product, toBytes } from './addresses.js';

export function defineAssembly(define: Define): void {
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
