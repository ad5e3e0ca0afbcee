// Plain values to flat numbers and back, by code that is generated for their layout. This runs at every call of a
// derivative, and a general routine would cost more than the derivative of a small function.
import { arrayTypeOf, flatten, isIrregular, isPlainRecord, type Layout, offsetsOf, typedArrays } from './layout.js';
import { ABSENT } from './value.js';

/** Returns whether the value has the layout. */
export type Reader = (value: unknown, flat: Float64Array) => boolean;

/** A layout of more parts than this is left to the general routine. */
const MAX_PARTS = 1000;
/** From this length on, a typed array is copied more quickly by a call than by a loop. */
const MIN_SET = 32;

function partCount(layout: Layout): number {
  if ('items' in layout) return layout.items.reduce((sum, item) => sum + partCount(item), 1);
  return 'item' in layout ? 1 + partCount(layout.item) : 1;
}

/** The text of a function, and the values that it refers to. */
export class Generated {
  readonly lines: string[] = [];
  private readonly constants: unknown[] = [];
  private count = 0;

  /** A new name for a variable. */
  name(): string {
    this.count++;
    return `x${this.count}`;
  }

  /** Declares a variable, and returns its name. */
  define(expression: string): string {
    const name = this.name();
    this.lines.push(`const ${name} = ${expression};`);
    return name;
  }

  constant(value: unknown): string {
    this.constants.push(value);
    return `c${this.constants.length - 1}`;
  }

  compile<F>(parameters: string): F {
    const names = this.constants.map((_, k) => `const c${k} = constants[${k}];`).join('\n');
    const source = `'use strict'; ${names} return (${parameters}) => {\n${this.lines.join('\n')}\n};`;
    return new Function('constants', source)(this.constants);
  }
}

class Reading extends Generated {
  /** With `compares`, the numbers must equal those in `flat`, instead of being written there. */
  constructor(private readonly compares: boolean) {
    super();
  }

  private require(condition: string): void {
    this.lines.push(`if (!(${condition})) return false;`);
  }

  private put(at: string, number: string): void {
    if (this.compares) this.require(`Object.is(flat[${at}], ${number})`);
    else this.lines.push(`flat[${at}] = ${number};`);
  }

  visit(layout: Layout, expression: string, at: string): void {
    const value = this.define(expression);
    if (!this.compares && partCount(layout) > MAX_PARTS && !isIrregular(layout))
      return this.require(`${this.constant(flatten)}(${this.constant(layout)}, ${value}, flat, ${at})`);
    switch (layout.kind) {
      case 'number':
        this.require(`typeof ${value} === 'number'`);
        return this.put(at, value);
      case 'fixed':
        return this.require(`Object.is(${value}, ${this.constant(layout.value)})`);
      case 'text':
        return this.require(`typeof ${value} === 'string' && ${value} !== ''`);
      case 'variant':
        return this.variant(layout, value, at);
      case 'uniform':
      case 'padded':
        return this.array(layout, value, at);
      case 'tuple':
        this.require(`Array.isArray(${value}) && ${value}.length === ${layout.items.length}`);
        return this.parts(layout.items, (i) => `${value}[${i}]`, at);
      case 'record':
        return this.record(layout, value, at);
    }
  }

  private parts(items: Layout[], access: (i: number) => string, at: string): void {
    const starts = offsetsOf(items);
    items.forEach((item, i) => this.visit(item, access(i), `${at} + ${starts[i]}`));
  }

  private record({ keys, items }: Layout & { kind: 'record' }, value: string, at: string): void {
    const isUsual = `${value} != null && ${value}.__proto__ === Object.prototype`;
    this.require(`(${isUsual}) || ${this.constant(isPlainRecord)}(${value})`);
    const names = keys.map((key) => JSON.stringify(key));
    const isOptional = items.map((item) => item.kind === 'variant' && item.values.includes(ABSENT));
    const present = names.map((name, i) => isOptional[i] && this.define(`Object.hasOwn(${value}, ${name})`));
    const count = this.name();
    this.lines.push(`let ${count} = 0; for (const key in ${value}) ${count}++;`);
    const missing = present.filter(Boolean).map((has) => ` - (${has} ? 0 : 1)`);
    this.require(`${count} === ${keys.length}${missing.join('')}`);
    const field = (i: number): string => `${value}[${names[i]}]`;
    this.parts(items, (i) => (present[i] ? `${present[i]} ? ${field(i)} : ${this.constant(ABSENT)}` : field(i)), at);
  }

  private variant({ values, number }: Layout & { kind: 'variant' }, value: string, at: string): void {
    const codes = this.constant(new Map(values.map((label, k) => [label, k])));
    const inMap = `(${codes}.get(${value}) ?? -1)`;
    const first = values.slice(0, 2).map((label, k) => `${value} === ${this.constant(label)} ? ${k} : `);
    const ofNumber = number ? `typeof ${value} === 'number' ? ${values.length} : ` : '';
    const code = this.define(`${ofNumber}${first.join('')}${inMap}`);
    this.require(`${code} >= 0`);
    this.put(at, code);
    if (number) this.put(`${at} + 1`, `(typeof ${value} === 'number' ? ${value} : 0)`);
  }

  private array(layout: Layout & { kind: 'uniform' | 'padded' }, value: string, at: string): void {
    const { type, item } = layout;
    if (type === 'Array') this.require(`Array.isArray(${value})`);
    else {
      const isUsual = `${value} instanceof ${this.constant(typedArrays[type])}`;
      this.require(`${isUsual} || ${this.constant(arrayTypeOf)}(${value}) === '${type}'`);
    }
    const isPadded = layout.kind === 'padded';
    const length = isPadded ? `${value}.length` : String(layout.length);
    this.require(isPadded ? `${length} <= ${layout.most}` : `${value}.length === ${length}`);
    if (isPadded) this.put(at, length);
    const start = this.define(isPadded ? `${at} + 1` : at);
    if (type !== 'Array' && !this.compares && layout.size >= MIN_SET) {
      this.lines.push(`flat.set(${value}, ${start});`);
      return;
    }
    const i = this.name();
    this.lines.push(`for (let ${i} = 0; ${i} < ${length}; ${i}++) {`);
    this.visit(item, `${value}[${i}]`, `${start} + ${i} * ${item.size}`);
    this.lines.push('}');
  }
}

function reading(layout: Layout, compares: boolean): Reader {
  const code = new Reading(compares);
  code.visit(layout, 'value', '0');
  code.lines.push('return true;');
  return code.compile('value, flat');
}

/** Writes a value's numbers to `flat`. */
export const readerOf = (layout: Layout): Reader => reading(layout, false);

/** Tells whether a value's numbers are those in `flat`. */
export const comparerOf = (layout: Layout): Reader => reading(layout, true);
