// A file of records that only grows. The header tells how much of it counts, and is renewed once a record is on the
// disk, so that a kill at any moment leaves the file as it was or with one more record.
//   header  "PISTOU-STEPS", format version (u32), length of the file (u64), first 8 bytes of the SHA-256 of those
//   record  bytes of text (u32), count of numbers (u32), JSON text, numbers (f64), SHA-256 of all those
// All are little-endian. The text is { notes, arrays: { name: length } }, and the arrays follow in that order.
import { createHash } from 'node:crypto';
import { closeSync, fstatSync, fsyncSync, openSync, readSync, writeSync } from 'node:fs';
import { InputError } from '../../transforms/errors.js';
import { fileError, writeAtomically } from './files.js';

const FORMAT_VERSION = 1;
const MAGIC = 'PISTOU-STEPS';
const HEADER = 32;
const PREFIX = 8;
const DIGEST = 32;

export interface Entry {
  notes: Record<string, string>;
  arrays: Record<string, Float64Array>;
}

const digestOf = (...parts: Uint8Array[]): Buffer =>
  parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest();

function headerOf(length: number): Buffer {
  const header = Buffer.alloc(HEADER);
  header.write(MAGIC);
  header.writeUInt32LE(FORMAT_VERSION, 12);
  header.writeBigUInt64LE(BigInt(length), 16);
  digestOf(header.subarray(0, 24)).copy(header, 24, 0, 8);
  return header;
}

function bytesAt(file: number, at: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  for (let done = 0, count = 1; done < length && count; done += count)
    count = readSync(file, bytes, done, Math.min(length - done, 1 << 30), at + done);
  return bytes;
}

function writeAt(file: number, at: number, parts: Uint8Array[]): number {
  for (const part of parts) {
    for (let done = 0; done < part.length;)
      done += writeSync(file, part, done, Math.min(part.length - done, 1 << 30), at + done);
    at += part.length;
  }
  fsyncSync(file);
  return at;
}

export class Journal {
  /** Where each record starts that the file had when it was opened. */
  private readonly starts: number[] = [];
  private length = HEADER;

  private constructor(readonly path: string) {}

  static create(path: string): Journal {
    writeAtomically(path, headerOf(HEADER));
    return new Journal(path);
  }

  /** Checks the whole file. */
  static open(path: string): Journal {
    const journal = new Journal(path);
    journal.using('read', (file) => {
      journal.length = journal.checkedLength(file);
      for (let at = HEADER; at < journal.length; at = journal.record(file, at).end) journal.starts.push(at);
    });
    return journal;
  }

  get count(): number {
    return this.starts.length;
  }

  private using<T>(action: 'read' | 'write', use: (file: number) => T): T {
    let file: number | undefined;
    try {
      file = openSync(this.path, action === 'read' ? 'r' : 'r+');
      return use(file);
    } catch (error) {
      throw error instanceof InputError ? error : fileError(action, this.path, error);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  private refusal(cause: string): InputError {
    return new InputError(`The checkpoint ${this.path} ${cause}.`);
  }

  private checkedLength(file: number): number {
    const { size } = fstatSync(file);
    const header = bytesAt(file, 0, HEADER);
    if (!MAGIC.startsWith(header.toString('latin1', 0, Math.min(size, MAGIC.length))))
      throw new InputError(`${this.path} is not a checkpoint of Pistou.`);
    if (size < HEADER) throw this.refusal(`is cut short: it has only ${size} bytes`);
    if (!digestOf(header.subarray(0, 24)).subarray(0, 8).equals(header.subarray(24)))
      throw this.refusal('is damaged: the checksum of its header is wrong');
    const version = header.readUInt32LE(12);
    const length = Number(header.readBigUInt64LE(16));
    if (version !== FORMAT_VERSION)
      throw this.refusal(`has format version ${version}, and this Pistou reads version ${FORMAT_VERSION}. Update it`);
    if (size < length) throw this.refusal(`is cut short: it has ${size} of its ${length} bytes`);
    return length;
  }

  private record(file: number, at: number): { text: Buffer; numbers: Buffer; end: number } {
    const prefix = bytesAt(file, at, PREFIX);
    const letters = prefix.readUInt32LE(0);
    const bytes = 8 * prefix.readUInt32LE(4);
    const end = at + PREFIX + letters + bytes + DIGEST;
    const damaged = this.refusal(`is damaged: the checksum of the record at byte ${at} is wrong`);
    if (end > this.length) throw damaged;
    const text = bytesAt(file, at + PREFIX, letters);
    const numbers = bytesAt(file, at + PREFIX + letters, bytes);
    if (!digestOf(prefix, text, numbers).equals(bytesAt(file, end - DIGEST, DIGEST))) throw damaged;
    return { text, numbers, end };
  }

  read(index: number): Entry {
    const { text, numbers } = this.using('read', (file) => this.record(file, this.starts[index]));
    const { notes, arrays } = JSON.parse(text.toString()) as { notes: Entry['notes']; arrays: Record<string, number> };
    let at = numbers.byteOffset;
    const next = (length: number): Float64Array => {
      const first = at;
      at += 8 * length;
      return new Float64Array(numbers.buffer.slice(first, at));
    };
    return { notes, arrays: Object.fromEntries(Object.entries(arrays).map(([name, length]) => [name, next(length)])) };
  }

  /** Adds all of the entries, or none. */
  append(entries: readonly Entry[]): void {
    const parts = entries.flatMap(({ notes, arrays }) => {
      const lengths = Object.entries(arrays).map(([name, { length }]) => [name, length] as const);
      const text = Buffer.from(JSON.stringify({ notes, arrays: Object.fromEntries(lengths) }));
      const prefix = Buffer.alloc(PREFIX);
      prefix.writeUInt32LE(text.length);
      prefix.writeUInt32LE(
        lengths.reduce((sum, [, length]) => sum + length, 0),
        4,
      );
      const numbers = Object.values(arrays).map((one) => new Uint8Array(one.buffer, one.byteOffset, one.byteLength));
      return [prefix, text, ...numbers, digestOf(prefix, text, ...numbers)];
    });
    this.using('write', (file) => {
      if (this.checkedLength(file) !== this.length) throw this.refusal('is being written by another run');
      const length = writeAt(file, this.length, parts);
      writeAt(file, 0, [headerOf(length)]);
      this.length = length;
    });
  }
}
