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
    if (this.places[item]) return this.sift(this.places[item] - 1, item, key);
    this.size++;
    this.sift(this.size - 1, item, key);
  }

  remove(item: number): void {
    const place = this.places[item] - 1;
    if (place < 0) return;
    this.places[item] = 0;
    this.size--;
    if (place < this.size) this.sift(place, this.items[this.size], this.keys[this.size]);
  }

  pop(): number {
    const item = this.items[0];
    this.remove(item);
    return item;
  }

  clear(): void {
    for (let place = 0; place < this.size; place++) this.places[this.items[place]] = 0;
    this.size = 0;
  }

  /** Puts the item at `place`, and sifts it up or down until the keys are in heap order. */
  private sift(place: number, item: number, key: number): void {
    const { items, keys, places, size } = this;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (!(keys[parent] >= key)) break;
      keys[place] = keys[parent];
      items[place] = items[parent];
      places[items[place]] = place + 1;
      place = parent;
    }
    while (2 * place + 1 < size) {
      let child = 2 * place + 1;
      if (child + 1 < size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      keys[place] = keys[child];
      items[place] = items[child];
      places[items[place]] = place + 1;
      place = child;
    }
    keys[place] = key;
    items[place] = item;
    places[item] = place + 1;
  }
}
