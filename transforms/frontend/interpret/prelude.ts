// The methods of arrays, written as plain loops. They are never run: the partial evaluator reads them like any other
// code, so each unrolls when short and stays a loop when long.

type Items = unknown[];
type Visit<R = unknown> = (item: unknown, index: number, array: Items) => R;
type Fold = (sum: unknown, item: unknown, index: number, array: Items) => unknown;

/** An array of the same type as `like`, every element of which is about to be set. The evaluator supplies it. */
export const allocate = (_like: unknown, length: number): Items => new Array(length);

/** An index as `slice` and its kin read it: from the end if negative, and clamped. */
export function position(index: number | undefined, length: number, otherwise: number): number {
  if (index === undefined) return otherwise;
  const whole = Math.trunc(index);
  return (whole < 0 ? Math.max(0, length + whole) : Math.min(whole, length)) | 0;
}

export const arrayMethods = {
  at(this: Items, index: number): unknown {
    return this[index < 0 ? this.length + index : index];
  },
  forEach(this: Items, visit: Visit): void {
    const n = this.length;
    for (let i = 0; i < n; i++) visit(this[i], i, this);
  },
  map(this: Items, map: Visit): Items {
    const n = this.length;
    const out = allocate(this, n);
    for (let i = 0; i < n; i++) out[i] = map(this[i], i, this);
    return out;
  },
  filter(this: Items, keep: Visit): Items {
    const out: Items = [];
    for (let i = 0; i < this.length; i++) if (keep(this[i], i, this)) out.push(this[i]);
    return Array.isArray(this) ? out : arrayLibrary.from.call(this, out);
  },
  reduce(this: Items, fold: Fold, ...initial: Items): unknown {
    const n = this.length;
    if (!initial.length && !n) throw new TypeError('Reduce of empty array with no initial value');
    let sum = initial.length ? initial[0] : this[0];
    for (let i = initial.length ? 0 : 1; i < n; i++) sum = fold(sum, this[i], i, this);
    return sum;
  },
  reduceRight(this: Items, fold: Fold, ...initial: Items): unknown {
    const n = this.length;
    if (!initial.length && !n) throw new TypeError('Reduce of empty array with no initial value');
    let sum = initial.length ? initial[0] : this[n - 1];
    for (let i = n - (initial.length ? 1 : 2); i >= 0; i--) sum = fold(sum, this[i], i, this);
    return sum;
  },
  findIndex(this: Items, test: Visit): number {
    for (let i = 0; i < this.length; i++) if (test(this[i], i, this)) return i;
    return -1;
  },
  findLastIndex(this: Items, test: Visit): number {
    for (let i = this.length - 1; i >= 0; i--) if (test(this[i], i, this)) return i;
    return -1;
  },
  find(this: Items, test: Visit): unknown {
    return this[this.findIndex(test)];
  },
  findLast(this: Items, test: Visit): unknown {
    return this[this.findLastIndex(test)];
  },
  some(this: Items, test: Visit): boolean {
    return this.findIndex(test) >= 0;
  },
  every(this: Items, test: Visit): boolean {
    return this.findIndex((item, i) => !test(item, i, this)) < 0;
  },
  indexOf(this: Items, wanted: unknown, from?: number): number {
    const first = position(from, this.length, 0);
    return this.findIndex((item, i) => i >= first && item === wanted);
  },
  lastIndexOf(this: Items, wanted: unknown, from = Infinity): number {
    const last = from < 0 ? this.length + from : from;
    return this.findLastIndex((item, i) => i <= last && item === wanted);
  },
  includes(this: Items, wanted: unknown, from?: number): boolean {
    const first = position(from, this.length, 0);
    return this.some((item, i) => i >= first && (item === wanted || (item !== item && wanted !== wanted)));
  },
  slice(this: Items, start?: number, end?: number): Items {
    const first = position(start, this.length, 0);
    const count = position(end, this.length, this.length) - first;
    const out = allocate(this, count < 0 ? 0 : count);
    for (let i = 0; i < out.length; i++) out[i] = this[first + i];
    return out;
  },
  fill(this: Items, value: unknown, start?: number, end?: number): Items {
    const last = position(end, this.length, this.length);
    for (let i = position(start, this.length, 0); i < last; i++) this[i] = value;
    return this;
  },
  set(this: Items, source: Items, offset = 0): void {
    if (offset + source.length > this.length) throw new RangeError('offset is out of bounds');
    const copy = source.slice();
    for (let i = 0; i < copy.length; i++) this[offset + i] = copy[i];
  },
  copyWithin(this: Items, target: number, start?: number, end?: number): Items {
    const copy = this.slice(start, end);
    const first = position(target, this.length, 0);
    for (let i = 0; i < copy.length; i++) if (first + i < this.length) this[first + i] = copy[i];
    return this;
  },
  push(this: Items, ...items: Items): number {
    for (const item of items) this[this.length] = item;
    return this.length;
  },
  pop(this: Items): unknown {
    const last = this[this.length - 1];
    if (this.length) this.length--;
    return last;
  },
  splice(this: Items, start: number, count = Infinity, ...items: Items): Items {
    const first = position(start, this.length, 0);
    const removed = this.slice(first, first + Math.max(0, count));
    const tail = this.slice(first + removed.length);
    this.length = first;
    for (const item of items) this.push(item);
    for (const item of tail) this.push(item);
    return removed;
  },
  shift(this: Items): unknown {
    return this.splice(0, 1)[0];
  },
  unshift(this: Items, ...items: Items): number {
    this.splice(0, 0, ...items);
    return this.length;
  },
  concat(this: Items, ...items: Items): Items {
    return arrayLibrary.join(this, ...items.map((item) => (Array.isArray(item) ? item : [item])));
  },
  flat(this: Items, depth = 1): Items {
    const out: Items = [];
    for (const item of this) {
      if (!Array.isArray(item) || depth < 1) out.push(item);
      else for (const inner of depth > 1 ? item.flat(depth - 1) : item) out.push(inner);
    }
    return out;
  },
  flatMap(this: Items, map: Visit): Items {
    const out: Items = [];
    for (let i = 0; i < this.length; i++) {
      const part = map(this[i], i, this);
      if (!Array.isArray(part)) out.push(part);
      else for (const item of part) out.push(item);
    }
    return out;
  },
  reverse(this: Items): Items {
    const n = this.length;
    for (let i = 0; i < n >> 1; i++) [this[i], this[n - 1 - i]] = [this[n - 1 - i], this[i]];
    return this;
  },
  /** A short array by insertion, whose indices are all known at compile time, and a long one by merging. Both are stable. */
  sort(this: Items, compare?: (a: unknown, b: unknown) => number): Items {
    if (!compare && Array.isArray(this)) throw new TypeError('sort needs a comparison here, such as (a, b) => a - b');
    if (this.length > 8) return arrayLibrary.mergeSort(this, compare);
    for (let i = 1; i < this.length; i++) {
      for (let j = i; j > 0; j--) {
        const a = this[j - 1];
        const b = this[j];
        if (!((compare ? compare(a, b) : (a as number) - (b as number)) > 0)) break;
        [this[j - 1], this[j]] = [b, a];
      }
    }
    return this;
  },
  toReversed(this: Items): Items {
    return this.slice().reverse();
  },
  toSorted(this: Items, compare?: (a: unknown, b: unknown) => number): Items {
    return this.slice().sort(compare);
  },
  toSpliced(this: Items, ...change: [number, number]): Items {
    const out = this.slice();
    out.splice(...change);
    return out;
  },
  with(this: Items, index: number, value: unknown): Items {
    const out = this.slice();
    out[index < 0 ? out.length + index : index] = value;
    return out;
  },
  keys(this: Items): Items {
    return Array.from({ length: this.length }, (_, i) => i);
  },
  values(this: Items): Items {
    return this;
  },
  entries(this: Items): Items {
    return Array.from(this, (item, i) => [i, item]);
  },
};

export const arrayLibrary = {
  /** `Array.from`, and that of typed arrays. */
  from(this: unknown, source: ArrayLike<unknown>, map?: (item: unknown, index: number) => unknown): Items {
    const n = source.length;
    const out = allocate(this, n);
    const isArray = Array.isArray(source) || ArrayBuffer.isView(source) || 0 in source;
    for (let i = 0; i < n; i++) {
      const item = isArray ? source[i] : undefined;
      out[i] = map ? map(item, i) : item;
    }
    return out;
  },
  /** `[...a, ...b]` */
  join(...parts: Items[]): Items {
    const out = allocate(
      Array,
      parts.reduce((sum, part) => sum + part.length, 0),
    );
    let at = 0;
    for (const part of parts) {
      for (let i = 0; i < part.length; i++) out[at + i] = part[i];
      at += part.length;
    }
    return out;
  },
  /** Sorts the indices, which have no derivative, and then moves each item once. The adjoint is that permutation. */
  mergeSort(array: Items, compare?: (a: unknown, b: unknown) => number): Items {
    const n = array.length;
    const items = array.slice();
    // Runs are merged from one half of this into the other, by turns. `| 0` and the clamps show that all are indices.
    const order = new Float64Array(2 * n);
    const at = (k: number): number => Math.min(Math.max(order[Math.min(Math.max(k | 0, 0), 2 * n - 1)] | 0, 0), n - 1);
    for (let i = 0; i < n; i++) order[i] = i;
    let from = 0;
    for (let width = 1; width < n; width *= 2) {
      for (let low = 0; low < n; low += 2 * width) {
        const middle = Math.min(low + width, n) | 0;
        const high = Math.min(low + 2 * width, n) | 0;
        let left = low | 0;
        let right = middle;
        for (let k = low | 0; k < high; k++) {
          const i = at(from + left);
          const j = at(from + right);
          const takesRight =
            left >= middle ||
            (right < high && (compare ? compare(items[i], items[j]) : (items[i] as number) - (items[j] as number)) > 0);
          order[(n - from + k) | 0] = takesRight ? j : i;
          if (takesRight) right++;
          else left++;
        }
      }
      from = n - from;
    }
    for (let i = 0; i < n; i++) array[i] = items[at(from + i)];
    return array;
  },
  /** `Math.max(...items)` or `Math.min(...items)` */
  extreme(items: number[], pick: (...items: number[]) => number): number {
    return items.length ? items.reduce((best, item) => pick(best, item)) : pick();
  },
  /** `Math.hypot(...items)`. A power of two, which has no derivative, keeps the squares in range. */
  norm(items: number[]): number {
    if (items.length === 2) return Math.hypot(items[0], items[1]);
    if (items.length === 3) return Math.hypot(items[0], items[1], items[2]);
    const most = items.reduce((best, item) => Math.max(best, Math.abs(item)), 0);
    let scale = 1;
    if (most > 1e100) scale = 2 ** -600;
    else if (most < 1e-100) scale = 2 ** 600;
    return Math.sqrt(items.reduce((sum, item) => sum + (scale * item) ** 2, 0)) / scale;
  },
  bind(this: (...args: Items) => unknown, self: unknown, ...first: Items): unknown {
    return (...rest: Items) => this.call(self, ...first, ...rest);
  },
  /** `this.push(...items)` */
  append(this: Items, items: Items): number {
    const n = items.length;
    for (let i = 0; i < n; i++) this[this.length] = items[i];
    return this.length;
  },
};
