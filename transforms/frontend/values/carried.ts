// What a loop that stays a loop hands from one iteration to the next. A slot lists the forms that a variable may take;
// the loop is evaluated again until its slots stop widening.
import type { Node } from '../../ir/node.js';
import { sameContents } from './contents.js';
import type { Machine } from './machine.js';
import { asOffset, copyBuffer, rowAt, storeIn } from './pools.js';
import { decode } from './references.js';
import { Store } from './store.js';
import {
  ABSENT,
  Choice,
  Closure,
  Derived,
  isBoolean,
  isNumber,
  List,
  Made,
  NOTHING,
  type Place,
  type Scalar,
  BufferedArray,
  Struct,
  type Value,
} from './value.js';

type Form =
  /** Something from before the loop, or known. It keeps its identity, so aliases stay aliases. */
  | { kind: 'same'; value: Value }
  | { kind: 'number' | 'boolean' }
  /** A row or record in a buffer from before the loop, which is handed on as its offset. */
  | { kind: 'view'; model: Made }
  /** An array or record made in the loop, which is handed on as a copy. */
  | {
      kind: 'copy';
      model: List | BufferedArray | Struct;
      parts: Map<string, Slot>;
      frozen?: string;
      copiedBy?: Place;
      holes?: boolean;
      buffer?: Node;
    };
type Copy = Form & { kind: 'copy' };
export type Slot = Form[];

const SHARED =
  'This changes an array or record that a loop carries under two names. Give each name its own copy, with slice() or a spread.';

function partsOf(made: List | BufferedArray | Struct): [string, Value][] {
  if (made instanceof Struct) return [...made.fields].map(([key, cell]) => [key, cell.value]);
  const items = made instanceof List ? made.items.map((cell, i): [string, Value] => [String(i), cell.value]) : [];
  return [['length', made.length.value], ...items];
}

const sameRows = ({ store: a }: BufferedArray, { store: b }: BufferedArray): boolean =>
  a.elements.nulls === b.elements.nulls && sameContents(a.elements.forReading(), b.elements.forReading());

const offsetOf = (view: Made): Scalar => view.address?.offset ?? (view as BufferedArray).offset;

/** Whether two views differ in their offsets alone. */
function isLike(a: Made, b: Made): boolean {
  if (a.address && b.address) return sameContents(a.address.contents, b.address.contents);
  if (a.address || b.address || !(a instanceof BufferedArray && b instanceof BufferedArray)) return false;
  const isOfOneStore = a.store.buffer === b.store.buffer && a.store.holes === b.store.holes && a.headers === b.headers;
  return isOfOneStore && a.type === b.type && a.item === b.item && a.length.value === b.length.value;
}

const fits = ({ model, parts }: Copy, value: List | BufferedArray | Struct): boolean =>
  model.constructor === value.constructor &&
  (model instanceof Struct ? model.prototype === (value as Struct).prototype : model.type === (value as List).type) &&
  (!(model instanceof BufferedArray) ||
    (model.item === (value as BufferedArray).item && sameRows(model, value as BufferedArray))) &&
  [...parts.keys()].join() ===
    partsOf(value)
      .map(([key]) => key)
      .join();

export class Carrier {
  /** Whether a slot has widened since this was last cleared. */
  widened = false;
  private readonly owners = new Map<Made, Copy>();
  private readonly copies: { when: Node; form: Copy; buffered: BufferedArray }[] = [];
  private readonly buffered: Copy[] = [];

  /** `since` is the clock at the start of the loop. */
  constructor(
    private readonly m: Machine,
    private readonly since: number,
    private readonly place: Place,
  ) {}

  /** Comes before each evaluation of the loop, outside it. */
  prepare(): void {
    this.widened = false;
    this.owners.clear();
    for (const form of this.buffered) form.buffer = this.m.b.alloc(0, 0, 'growable');
  }

  private isFresh(value: Value): boolean {
    return value instanceof Made && value.born >= this.since;
  }

  private isView(value: Value): value is Made {
    if (!(value instanceof Made) || !this.isFresh(value)) return false;
    if (value.address) return !this.isFresh(value.address.store);
    if (!(value instanceof BufferedArray) || this.isFresh(value.store)) return false;
    // A part of a ragged row has no header to be found by.
    return typeof value.length.value === 'number' && (!value.store.pool?.family.ragged || value.headers !== undefined);
  }

  private formOf(slot: Slot, value: Value): Form | undefined {
    return slot.find((form) => {
      if (form.kind === 'same') return Object.is(form.value, value);
      if (form.kind === 'view') return this.isView(value) && isLike(form.model, value);
      if (form.kind === 'copy') return this.isFresh(value) && !this.isView(value) && fits(form, value as List);
      return form.kind === 'number' ? isNumber(value) : isBoolean(value);
    });
  }

  widen(slot: Slot, given: Value, initial = false): void {
    for (const { value } of this.m.optionsOf(given)) {
      const form = this.formOf(slot, value) ?? this.add(slot, value, initial);
      if (form.kind === 'copy') this.widenCopy(form, value as List | BufferedArray | Struct);
    }
  }

  private add(slot: Slot, value: Value, initial: boolean): Form {
    const test = [isNumber, isBoolean].find((accepts) => accepts(value));
    const rival = slot.findIndex((form) => form.kind === 'same' && test?.(form.value));
    let form: Form = { kind: 'same', value };
    if (test && (rival >= 0 || (typeof value === 'object' && !initial)))
      form = { kind: test === isNumber ? 'number' : 'boolean' };
    if (this.isView(value)) form = { kind: 'view', model: value };
    else if (this.isFresh(value)) {
      if (value instanceof Closure || value instanceof Derived || (value instanceof Struct && value.getters.size))
        this.m.refuse(
          'A function made inside a long loop cannot be kept for after its iteration. Keep its data instead.',
        );
      const model = value as List | BufferedArray | Struct;
      if (model instanceof Struct && model.address)
        this.m.refuse('A long loop cannot keep a record of an array that it has made. Copy it with a spread.');
      form = { kind: 'copy', model, parts: new Map(partsOf(model).map(([key]) => [key, []])) };
      if (model instanceof BufferedArray) this.buffered.push(form);
    }
    slot[rival >= 0 ? rival : slot.length] = form;
    this.widened = true;
    return form;
  }

  private widenCopy(form: Copy, value: List | BufferedArray | Struct): void {
    const identity = value instanceof BufferedArray ? value.store : value;
    const freeze = (target: Copy, why?: string, by = this.place): void => {
      if (why && !target.frozen) {
        target.frozen = why;
        target.copiedBy = by;
        this.widened = true;
      }
    };
    freeze(form, identity.frozen, identity.copiedBy);
    if (value instanceof BufferedArray && !this.isFresh(value.store)) {
      if (!value.store.borrowed && value.store.born >= 0)
        this.m.refuse('A long loop cannot keep a view of an array that may change. Copy it with slice().');
      freeze(form, SHARED);
    }
    if (value instanceof BufferedArray && value.store.holes && !form.holes) {
      form.holes = true;
      this.widened = true;
    }
    const owner = this.owners.get(identity);
    if (owner && owner !== form) for (const target of [owner, form]) freeze(target, SHARED);
    this.owners.set(identity, form);
    for (const [key, part] of partsOf(value)) this.widen(form.parts.get(key)!, part);
  }

  /** The scalars that stand for a value. Buffers are copied by `commit`. */
  flatten(slot: Slot, given: Value, when: Node = this.m.b.constant(true)): Node[] {
    const { b } = this.m;
    const options = this.m.optionsOf(given);
    return slot.flatMap((form) => {
      const own = options.filter(({ value }) => this.formOf(slot, value) === form);
      const any = own.reduce((either, option) => b.make('or', either, option.when), b.constant(false));
      const contents = (value: Value, chosen: Node): Node[] => {
        if (form.kind === 'same') return [];
        if (form.kind === 'view') return [b.node(value instanceof Made ? offsetOf(value) : 0)];
        if (form.kind !== 'copy') {
          const unused = form.kind === 'number' ? 0 : false;
          return [b.node(value === NOTHING ? unused : (value as Scalar))];
        }
        const inside = b.make('and', when, chosen);
        if (value instanceof BufferedArray) this.copies.push({ when: inside, form, buffered: value });
        const parts = new Map(value === NOTHING ? [] : partsOf(value as List));
        return [...form.parts].flatMap(([key, part]) =>
          this.flatten(part, parts.has(key) ? parts.get(key) : NOTHING, inside),
        );
      };
      const nodes = own.length ? own.map((option) => contents(option.value, option.when)) : [contents(NOTHING, any)];
      const merged = nodes.reduce((rest, these, k) =>
        these.map((node, i) => b.make('select', own[k].when, node, rest[i])),
      );
      return slot.length > 1 ? [any, ...merged] : merged;
    });
  }

  /** Ends an iteration. A buffer that is itself carried is set aside first, as it may be overwritten. */
  commit(): void {
    const { m } = this;
    const staged = this.copies.splice(0).map(({ when, form, buffered }) => {
      const size = m.op('mul', buffered.length.value as Scalar, buffered.item.size);
      let source = buffered.store.buffer;
      let offset = buffered.offset;
      if (this.buffered.some(({ buffer }) => buffer === source) && (source !== form.buffer || offset !== 0))
        m.b.when(when, () => {
          source = copyBuffer(m, m.b.alloc(size), source, offset, size);
          offset = 0;
        });
      return { when, target: form.buffer!, source, offset, size };
    });
    for (const { when, target, source, offset, size } of staged) {
      if (target === source) continue;
      m.b.when(when, () => {
        m.b.make('reserve', target, size);
        copyBuffer(m, target, source, offset, size);
      });
    }
  }

  /** The inverse of `flatten`. It takes its scalars from the front of `nodes`. */
  rebuild(slot: Slot, nodes: Node[]): Value {
    const options = slot.map((form) => ({
      when: slot.length > 1 ? nodes.shift()! : this.m.b.constant(true),
      value: this.valueOf(form, nodes),
    }));
    return options.length ? this.m.resolve(new Choice(options)) : NOTHING;
  }

  private valueOf(form: Form, nodes: Node[]): Value {
    if (form.kind === 'same') return form.value;
    if (form.kind !== 'view') return form.kind === 'copy' ? this.copy(form, nodes) : nodes.shift()!;
    const { m } = this;
    const offset = nodes.shift()!;
    const { address } = form.model;
    if (address) return decode(m, address.store, address.contents, offset);
    const { type, store, length, item } = form.model as BufferedArray;
    if (!store.pool) return new BufferedArray(type, store, offset, m.cell(length.value), item);
    const { holes, original } = store;
    const own = Object.assign(storeIn(store.pools!, store.pool, store.place), { holes, original });
    return rowAt(m, own, type, length.value as Scalar, asOffset(m, offset));
  }

  private copy({ model, parts, frozen, copiedBy, holes, buffer }: Copy, nodes: Node[]): Made {
    const { m } = this;
    const cells = new Map([...parts].map(([key, part]) => [key, m.cell(this.rebuild(part, nodes))]));
    if (model instanceof Struct) {
      const struct = Object.assign(new Struct(m.clock), { prototype: model.prototype, frozen, copiedBy });
      for (const [key, cell] of cells) struct.fields.set(key, cell.value === NOTHING ? m.cell(ABSENT) : cell);
      return struct;
    }
    const [length, ...items] = cells.values();
    if (model instanceof List)
      return Object.assign(new List(model.type, items, length, model.place), { frozen, copiedBy });
    const store = Object.assign(new Store(m.clock, buffer!, model.store.place, model.store.pools), {
      frozen,
      copiedBy,
      holes,
      nested: model.store.nested,
      elements: model.store.elements,
      resized: model.store.resized,
    });
    return new BufferedArray(model.type, store, 0, length, model.item);
  }
}
