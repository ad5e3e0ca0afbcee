/** From the numbers that a file gives to nodes or elements, which may have gaps, to our own indices. */
export class Numbering {
  readonly labels: number[] = [];
  /** Index + 1 by label, for labels that are not far above their count. A `Map` is several times slower. */
  private dense = new Int32Array(0);
  private readonly sparse = new Map<number, number>();

  /** False if the label is taken. */
  add(label: number, index: number): boolean {
    if (this.get(label) >= 0) return false;
    this.labels.push(label);
    if (label >= this.dense.length && label < 8 * this.labels.length + 1024) {
      const grown = new Int32Array(2 * label + 1);
      grown.set(this.dense);
      this.dense = grown;
    }
    if (label >= 0 && label < this.dense.length) this.dense[label] = index + 1;
    else this.sparse.set(label, index);
    return true;
  }

  /** −1 for an unknown label. */
  get(label: number): number {
    const stored = label >= 0 && label < this.dense.length ? this.dense[label] : 0;
    return stored > 0 ? stored - 1 : (this.sparse.get(label) ?? -1);
  }
}
