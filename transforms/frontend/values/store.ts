// Buffers as the evaluator sees them. A buffer holds only numbers, so each has `Contents` that say what they stand for.
import type { Builder } from '../../ir/builder.js';
import { Node } from '../../ir/node.js';
import { memo } from '../../memo.js';
import type { ArrayType, Layout } from './layout.js';
import { Made, type Place, type Scalar, type Value } from './value.js';

/** Stand for an element that was never set, and for `null`: numbers that no computation will meet. */
export const HOLE = -1.2345678901234e-300;
export const NULL = -4.3210987654321e-300;

export type Contents =
  | { kind: 'number' | 'boolean' }
  /** One known value, over and over. */
  | { kind: 'same'; value: Value }
  /** Offsets in the pool of a family. The length does not count if the family is ragged. */
  | { kind: 'rows'; family: Family; type: ArrayType; length: number }
  | { kind: 'records'; family: Family; keys: string[]; fields: Contents[]; prototype?: object }
  /** Offsets of parts of another buffer, such as the rows of an argument. */
  | { kind: 'views'; store: Store; layout: Layout };

export const NUMBERS: Contents = { kind: 'number' };

/** What earlier attempts learned about the elements of an array, for a read that comes before any write. */
export interface Hints {
  contents?: Contents;
  nulls?: boolean;
}

/** Rows or records that arrays may exchange, and that therefore lie in one pool. It lasts from attempt to attempt. */
export interface Family extends Hints {
  mergedInto?: Family;
  /** Whether the rows differ in length or change it. Each then has a header. */
  ragged?: boolean;
  /** Whether a row may have unset elements when it is stored, and whether it may get them later. */
  holes?: boolean;
  gaps?: boolean;
  /** Whether some rows are copies of captured arrays, which may not be changed. */
  holdsCaptured?: boolean;
}

export const rootOf = (family: Family): Family => (family.mergedInto ? rootOf(family.mergedInto) : family);

/** The family of what is made at a place. */
export function familyOf(place: Place): Family {
  place.family ??= {};
  return rootOf(place.family);
}

/** What the elements of one array stand for, or those of all the rows of a pool. The first write decides. */
export class Elements {
  contents?: Contents;
  /** Whether a read came first, and took the contents from the hints. */
  guessed = false;
  wasRead = false;
  nulls: boolean;

  constructor(readonly hints: Hints) {
    this.nulls = hints.nulls ?? false;
  }

  forReading(): Contents {
    this.wasRead = true;
    if (!this.contents) {
      this.contents = this.hints.contents ?? NUMBERS;
      this.guessed = true;
    }
    return this.contents;
  }
}

/** One buffer for the rows or records of a family, so that a reference to one is a number. */
export interface Pool {
  family: Family;
  buffer: Node;
  /** For ragged rows: the start, length and capacity of each. A reference is then the offset of those three. */
  headers: Node;
  elements: Elements;
  /** Whether a row has been read out of an array, and has so taken over the family's `holes`. */
  wasViewed: boolean;
}

/** The pools of one function of the IR. They last as long as it runs. */
export class Pools {
  private readonly pools = new Map<Family, Pool>();
  private readonly body: Node[];

  constructor(
    private readonly b: Builder,
    readonly born: number,
  ) {
    this.body = b.cursor.body;
  }

  of(member: Family): Pool {
    const family = rootOf(member);
    return memo(this.pools, family, () => ({
      family,
      buffer: this.buffer('rows'),
      headers: this.buffer('headers'),
      elements: new Elements(family),
      wasViewed: false,
    }));
  }

  /** An empty buffer at the very start of the function. */
  private buffer(name: string): Node {
    const buffer = Object.assign(new Node('growable', 'buffer', [this.b.constant(0)]), { name });
    this.body.unshift(buffer);
    return buffer;
  }
}

/** The buffer behind one or more arrays. */
export class Store extends Made {
  /** Whether it may hold elements that were never set, and whether a write may have left such a one. */
  holes = false;
  gaps = false;
  /** Whether the buffer belongs to a caller, so that writing needs a copy first. */
  borrowed = false;
  /** Whether it holds several rows or records, which fixes its shape. */
  nested = false;
  /** For one that came in as a block of rows or records: the layout of each. */
  item?: Layout;
  /** Whether its array has changed in length. */
  resized = false;
  /** Set if it is one row or record of a pool. */
  pool?: Pool;
  /** For such a row: whether it is the array as it was made, and not as it is read out of another. */
  original = false;
  elements: Elements;

  /** `pools` are those that its elements may refer to. */
  constructor(
    born: number,
    readonly buffer: Node,
    readonly place: Place,
    readonly pools?: Pools,
  ) {
    super(born);
    this.elements = new Elements(place);
  }

  get mayHaveHoles(): boolean {
    return this.holes || Boolean(this.pool?.family.gaps);
  }
}

/** Where a record or row lies, if it is a view of part of a buffer. */
export interface Address {
  store: Store;
  offset: Scalar;
  contents: Contents;
}
