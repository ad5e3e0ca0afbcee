/** A binary heap of the items 0 to n − 1, least key first, whose keys can change. */
export class Heap {
  size = 0;
  private readonly items: Int32Array;
  private readonly keys: Float64Array;
  /** One more than each item's place; 0 if absent. */
  private readonly places: Int32Array;

  constructor(n: number) {
    this.items = new Int32Array(n);
    this.keys = new Float64Array(n);
    this.places = new Int32Array(n);
  }

  has(item: number): boolean {
    return this.places[item] > 0;
  }

  /** Inserts or moves. Among equal keys the newest rises, which keeps a search local. */
  set(item: number, key: number): void {
    this.settle(this.places[item] ? this.places[item] - 1 : this.size++, item, key);
  }

  remove(item: number): void {
    const place = this.places[item] - 1;
    if (place < 0) return;
    this.places[item] = 0;
    if (place < --this.size) this.settle(place, this.items[this.size], this.keys[this.size]);
  }

  pop(): number {
    const item = this.items[0];
    this.remove(item);
    return item;
  }

  clear(): void {
    while (this.size) this.places[this.items[--this.size]] = 0;
  }

  private settle(place: number, item: number, key: number): void {
    const { items, keys, places, size } = this;
    for (let above; place > 0 && keys[(above = (place - 1) >> 1)] >= key; place = above) {
      keys[place] = keys[above];
      places[(items[place] = items[above])] = place + 1;
    }
    for (let below; (below = 2 * place + 1) < size; place = below) {
      if (below + 1 < size && keys[below + 1] < keys[below]) below++;
      if (keys[below] >= key) break;
      keys[place] = keys[below];
      places[(items[place] = items[below])] = place + 1;
    }
    keys[place] = key;
    places[(items[place] = item)] = place + 1;
  }
}
