// Reading and writing the entries of arrays and records.
import type { Site } from '../frontend/location.js';
import { capture, isCaptured, refuseIfCaptured } from './captured.js';
import { Floats } from './floats.js';
import { Dual, primal } from './number.js';
import { operand, plain, readingAdvice } from './operators.js';
import { decide, refuse } from './run.js';

type Entries = Record<PropertyKey, unknown>;

/** What is about to be indexed or destructured. */
export function container(x: unknown, site: Site): Entries {
  if (x === undefined || x === null) refuse(`There are no entries in ${x}. ${readingAdvice}`, site);
  return plain(x) as Entries;
}

export function field(x: unknown, name: string, site: Site): unknown {
  const object = container(x, site);
  const value = object[name];
  // A getter may hand out captured state, which unlike a fresh array is the same when read again.
  if (typeof value === 'object' && isCaptured(object) && object[name] === value) capture(value);
  return value;
}

/** The left side of an assignment. */
export class Entry {
  readonly key: PropertyKey;

  constructor(
    readonly object: unknown,
    key: unknown,
    readonly site: Site,
  ) {
    this.key = plain(key) as PropertyKey;
  }

  get value(): unknown {
    return container(this.object, this.site)[this.key];
  }

  set value(value: unknown) {
    const { key, site } = this;
    const object = container(this.object, site);
    refuseIfCaptured(object, site);
    if (object instanceof Floats) {
      if (!(key in object)) refuse('This index is out of range.', site);
      (object as Entries)[key] = operand(value, 'A Float64Array', site);
    } else if (value instanceof Dual && value.tag > 0 && ArrayBuffer.isView(object)) {
      if (object instanceof Float32Array || object instanceof Float64Array) {
        refuse('This typed array cannot hold a derivative. Use new Float64Array(length) in the function.', site);
      }
      (object as Entries)[key] = decide(Math.trunc(primal(value)), 'conversion to an integer', site);
    } else object[key] = value;
  }

  remove(): boolean {
    refuseIfCaptured(this.object, this.site);
    return Reflect.deleteProperty(container(this.object, this.site), this.key);
  }
}

/** A captured variable on the left side of an assignment. */
export const capturedVariable = (name: string, read: () => unknown, site: Site): { value: unknown } => ({
  get value() {
    return read();
  },
  set value(_) {
    refuse(`This assigns to the captured variable ${name}. Declare it inside the function, or return its value.`, site);
  },
});
