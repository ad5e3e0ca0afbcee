/** Collects the lines and numbers of an MSH 4.1 file, as text or little-endian binary. */
export class Records {
  private buffer = Buffer.allocUnsafe(1 << 16);
  private length = 0;

  constructor(private readonly binary: boolean) {}

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  private reserve(count: number): void {
    if (this.length + count > this.buffer.length) this.buffer = Buffer.concat([this.bytes], 2 * (this.length + count));
  }

  text(text: string): void {
    this.reserve(3 * text.length);
    this.length += this.buffer.write(text, this.length);
  }

  /** `kinds` has a letter for each value, its last repeating: i for int, s for size_t and d for double. */
  record(kinds: string, values: number[]): void {
    if (!this.binary) return this.text(`${values.join(' ')}\n`);
    this.reserve(8 * values.length);
    values.forEach((value, k) => {
      const kind = kinds[Math.min(k, kinds.length - 1)];
      if (kind === 'd') this.length = this.buffer.writeDoubleLE(value, this.length);
      else this.length = this.buffer.writeInt32LE(value, this.length);
      if (kind === 's') this.length = this.buffer.writeInt32LE(0, this.length);
    });
  }

  section(name: string, write: () => void): void {
    this.text(`$${name}\n`);
    write();
    this.text(`${this.binary ? '\n' : ''}$End${name}\n`);
  }
}
