// What the partial evaluator computes with. Whatever is known stays an ordinary JavaScript value, captured objects
// included; a number or boolean that is not known is a node of the IR.
import type { Function as FunctionNode } from 'acorn';
import type { DerivativeKind } from '../../intrinsics.js';
import { Node, type Origin } from '../../ir/node.js';
import type { Wrt } from '../../wrt.js';
import type { Lookup } from '../scopes.js';
import type { Source } from '../source.js';
import type { ArrayType, Layout } from './layout.js';
import type { Address, Family, Hints, Store } from './store.js';

export type Value = number | boolean | string | bigint | symbol | null | undefined | object;
export type Scalar = number | Node;
export type Condition = boolean | Node;

/** No value at all, as for the result of a function that has not returned. It vanishes in a merge. */
export const NOTHING = Symbol('nothing');
/** A key that a record does not have. */
export const ABSENT = Symbol('absent');
/** Text built from unknown numbers, or an error object. It can be passed around and thrown. */
export const MESSAGE = Symbol('message');

/** A variable, element or field. `born` orders it against the branches and loops that are open. */
export interface Cell {
  value: Value;
  born: number;
  /** For a field that lies in a buffer, this takes the place of setting `value`. */
  assign?(value: Value): void;
}

/** A source position under one chain of calls, with what earlier attempts at compiling learned about it. */
export interface Place extends Origin, Hints {
  children?: Map<object | string, Place>;
  loop?: 'roll' | 'uncounted' | 'unroll';
  /** Whether the loop's count of iterations is known. */
  unrollable?: boolean;
  array?: 'memory' | 'cells';
  written?: boolean;
  /** Whether the arrays made here lie in a pool; false once that has been ruled out. */
  pooled?: boolean;
  /** Whether they have to, as they cannot move there later. */
  mustBePooled?: boolean;
  family?: Family;
  /** For a block of rows or records: see `tabulate`. */
  tabulated?: 'views' | 'pool';
}

export function childOf(place: Place, key: object | string, at: Origin = place): Place {
  place.children ??= new Map();
  const known = place.children.get(key);
  if (known) return known;
  const child = { source: at.source, offset: at.offset, caller: at.caller, children: undefined };
  place.children.set(key, child);
  return child;
}

/** Something that the differentiated code made, and that has an identity. */
export abstract class Made {
  /** Why it may not be changed, if so. */
  frozen?: string;
  /** The loop that hands it on as a copy, if that is why. */
  copiedBy?: Place;
  /** Whether it is a `new Array(n)` of which nothing has been set. */
  blank?: boolean;
  address?: Address;
  constructor(readonly born: number) {}
}

/** An array with a cell for each element. */
export class List extends Made {
  constructor(
    readonly type: ArrayType,
    readonly items: Cell[],
    readonly length: Cell,
    readonly place: Place,
  ) {
    super(length.born);
  }
}

/** An array that lives in a buffer: of numbers, or of equal shapes of numbers. */
export class BufferedArray extends Made {
  /** For a ragged row, whose `offset` is that of its header in this buffer, and whose `length` is unused. */
  headers?: Node;

  constructor(
    readonly type: ArrayType,
    readonly store: Store,
    readonly offset: Scalar,
    readonly length: Cell,
    readonly item: Layout,
  ) {
    super(length.born);
  }
}

export class Struct extends Made {
  readonly fields = new Map<string, Cell>();
  readonly getters = new Map<string, Value>();
  /** The prototype, for an instance of a class. */
  prototype?: object;
}

export class Scope {
  readonly cells = new Map<string, Cell>();
  /** The outermost scope of a function from outside has `captured`. */
  constructor(
    readonly outer?: Scope,
    readonly captured?: Lookup,
  ) {}
}

export class Closure extends Made {
  constructor(
    born: number,
    readonly node: FunctionNode,
    readonly source: Source,
    readonly scope: Scope,
  ) {
    super(born);
  }
}

/** `grad(f)` and its kin, made inside differentiated code. */
export class Derived extends Made {
  constructor(
    born: number,
    readonly kind: DerivativeKind,
    readonly f: Value,
    readonly wrt: Wrt,
  ) {
    super(born);
  }
}

/** One of several values, as exclusive conditions decide. At most one is a number, and one a boolean. */
export class Choice {
  constructor(readonly options: readonly { when: Node; value: Value }[]) {}
}

export const isNumber = (value: Value): value is Scalar =>
  typeof value === 'number' || (value instanceof Node && value.type === 'number');

export const isBoolean = (value: Value): value is Condition =>
  typeof value === 'boolean' || (value instanceof Node && value.type === 'boolean');

/** An object from outside the differentiated code. */
export type Captured = Record<PropertyKey, unknown>;

export const isCaptured = (value: Value): value is Captured =>
  (typeof value === 'function' || (typeof value === 'object' && value !== null)) &&
  !(value instanceof Node || value instanceof Made || value instanceof Choice);

export const isKnown = (value: Value): boolean =>
  isCaptured(value) || value === null || (typeof value !== 'object' && value !== MESSAGE);

export function describe(value: Value): string {
  if (isNumber(value)) return 'a number';
  if (isBoolean(value)) return 'a boolean';
  if (typeof value === 'string' || value === MESSAGE) return 'text';
  if (value instanceof List || value instanceof BufferedArray || Array.isArray(value) || ArrayBuffer.isView(value))
    return 'an array';
  if (value instanceof Closure || value instanceof Derived || typeof value === 'function') return 'a function';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
