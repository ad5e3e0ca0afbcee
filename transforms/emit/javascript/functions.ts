// Splits a program into functions. V8 does not optimise a function of more than some thousand operations, and one of
// some hundred thousand overflows the stack. Values pass between the functions through the array `shared`.
import { type Fn, isReadOnly, loopValues, type Node, operandsOf, walk } from '../../ir/node.js';
import { memo } from '../../memo.js';
import { asWhole, isScalar, nameOf, Statements } from './statements.js';
import type { Storage } from './storage.js';

/** A program of up to so many operations is one function. */
const MAX_UNSPLIT = 2000;
/** The most operations in each function of a longer one. */
const MAX_OPERATIONS = 800;
/** A loop counts as so many operations, since V8 compiles its body twice and checks for interrupts in it. */
const LOOP_WEIGHT = 20;

/** Statements that make up one function, or a branch or loop that is too long for one. */
type Part = { run: Node[] } | { control: Node; parts: Part[] };

const definedBy = (node: Node): Node[] => (node.loop ? loopValues(node.loop) : [node]);

export class Functions {
  /** The declarations of the functions. */
  readonly sources: string[] = [];
  /** The constant buffers and failures that the code refers to by position. */
  readonly outside: unknown[] = [];
  /** The constant buffers that the code reads. */
  readonly tables = new Set<Node>();
  /** The length of `shared`. */
  slotCount = 0;
  private readonly slots = new Map<Node, number>();
  private readonly weights = new Map<Node, number>();
  /** The statements of the function that defines each value. */
  private readonly homes = new Map<Node, Node[]>();

  /** `positions` says where each parameter is in `numbers`. */
  constructor(
    private readonly storage: Storage,
    private readonly positions: Map<Node, number>,
  ) {}

  /** The body of the program's main function. */
  main({ body, results }: Fn): string {
    if (this.weightOf(body) + results.length <= MAX_UNSPLIT) return this.run(body, results);
    const parts = this.split(body);
    this.share(parts);
    const first = this.reserve(results.length);
    const copies = results.flatMap((result, k) => (isScalar(result) ? [this.copy(first + k, result)] : []));
    const calls = [...this.calls(parts), ...this.grouped(copies)];
    const buffers = results.flatMap((result, k) =>
      isScalar(result) ? [] : [`results[${k}] = ${this.returned(result, 's', 'c')};`],
    );
    const gather = `for (let k = 0; k < ${results.length}; k++) results.push(shared[${first} + k]);`;
    return [...calls, 'const results = [];', gather, ...buffers, 'return results;'].join('\n');
  }

  private weightOf(body: readonly Node[]): number {
    let sum = 0;
    for (const node of body) {
      const own = node.loop ? LOOP_WEIGHT + 3 * node.loop.carried.length : 1;
      sum += node.body ? memo(this.weights, node, () => own + this.weightOf(node.body!)) : own;
    }
    return sum;
  }

  private split(body: readonly Node[]): Part[] {
    const parts: Part[] = [];
    let run: Node[] = [];
    let room = 0;
    for (const node of body) {
      const weight = node.body ? this.weightOf([node]) : 1;
      if (weight > MAX_OPERATIONS) {
        parts.push({ control: node, parts: this.split(node.body!) });
        room = 0;
        continue;
      }
      if (weight > room) {
        run = [];
        parts.push({ run });
        room = MAX_OPERATIONS;
      }
      run.push(node);
      room -= weight;
      if (node.body) walk([node], (inner) => definedBy(inner).forEach((value) => this.homes.set(value, run)));
      else this.homes.set(node, run);
    }
    return parts;
  }

  /** Gives a slot to each value that is read outside the function that defines it. */
  private share(parts: Part[]): void {
    const read = (node: Node, run?: Node[]): void => {
      const operands = operandsOf(node);
      for (let k = 0; k < operands.length; k++) {
        const operand = operands[k];
        if (operand.op === 'const' || operand.op === 'param' || !isScalar(operand)) continue;
        if (!run || this.homes.get(operand) !== run) this.slotOf(operand);
      }
    };
    for (const part of parts) {
      if ('run' in part) walk(part.run, (node) => read(node, part.run));
      else {
        read(part.control);
        this.share(part.parts);
      }
    }
  }

  private reserve(count: number): number {
    const first = this.slotCount;
    this.slotCount += count;
    return first;
  }

  private slotOf(node: Node): number {
    return memo(this.slots, node, () => this.reserve(1));
  }

  /** A value of another function, as a number. */
  private stored(node: Node): string {
    if (node.op === 'const') return node.type === 'boolean' ? String(node.value) : nameOf(node);
    return node.op === 'param' ? `numbers[${this.positions.get(node)}]` : `shared[${this.slotOf(node)}]`;
  }

  private copy(slot: number, node: Node): string {
    return `shared[${slot}] = ${this.stored(node)};`;
  }

  /** Declares a function, and returns its call. */
  private define(body: string): string {
    const name = `part${this.sources.length}`;
    this.sources.push(`function ${name}(numbers) {\n${body}\n}`);
    return `${name}(numbers);`;
  }

  /** Calls of functions that together run the given lines. */
  private grouped(lines: string[]): string[] {
    const calls: string[] = [];
    for (let k = 0; k < lines.length; k += MAX_OPERATIONS)
      calls.push(this.define(lines.slice(k, k + MAX_OPERATIONS).join('\n')));
    return calls;
  }

  private calls(parts: Part[]): string[] {
    return parts.map((part) =>
      this.define('run' in part ? this.run(part.run) : this.control(part.control, part.parts)),
    );
  }

  /** A branch or loop around calls. A loop keeps its carried values in `shared`. */
  private control(node: Node, parts: Part[]): string {
    const first = this.stored(node.args[0]);
    if (!node.loop) return [`if (${first} === 1) {`, ...this.calls(parts), '}'].join('\n');
    const { index, count, again, carried } = node.loop;
    const waiting = this.reserve(carried.length);
    return [
      ...this.grouped(carried.map(({ phi, init }) => this.copy(this.slotOf(phi), init))),
      `let i = 0; while (i < ${first}) { ${this.stored(index)} = i;`,
      ...this.calls(parts),
      `const again = ${this.stored(again)} === 1;`,
      // One carried value may be the next of another, so all are set aside before any is replaced.
      ...this.grouped([
        ...carried.map(({ next }, k) => this.copy(waiting + k, next)),
        ...carried.map(({ phi }, k) => `${this.stored(phi)} = shared[${waiting + k}];`),
      ]),
      `i++; if (!again) break; } ${this.stored(count)} = i;`,
      ...this.grouped(carried.map(({ phi, exit }) => this.copy(this.slotOf(exit), phi))),
    ].join('\n');
  }

  /** A buffer as a result. The suffixes are those of the variables that hold its storage and its count. */
  private returned(buffer: Node, storage = '', count = 'n'): string {
    const own = nameOf(buffer);
    if (buffer.op === 'data') this.tables.add(buffer);
    if (isReadOnly(buffer)) return own;
    const array = this.storage.capacityOf(buffer) === undefined ? own + storage : own;
    return `(${own}${count} === ${array}.length ? ${array} : ${array}.subarray(0, ${own}${count}))`;
  }

  /** The body of a function that runs some statements. Each outside value is fetched just before its first use. */
  private run(body: Node[], results?: Node[]): string {
    const statements = new Statements(this.storage, this.outside);
    const { lines } = statements;
    const present = new Set<Node>();
    const atEnd: string[] = [];
    const fetch = (node: Node): void => {
      if (node.op === 'const' || present.has(node)) return;
      if (isScalar(node) && node.op !== 'param' && (results || this.homes.get(node) === body)) return;
      const own = nameOf(node);
      present.add(node);
      if (node.type === 'boolean') lines.push(`const ${own} = ${this.stored(node)} === 1;`);
      else if (node.type === 'number') lines.push(`const ${own} = ${asWhole(node, this.stored(node))};`);
      else if (node.op === 'data') this.tables.add(node);
      else if (node.op !== 'param') {
        if (this.storage.capacityOf(node) === undefined) lines.push(`let ${own} = ${own}s;`);
        lines.push(`let ${own}n = ${own}c;`);
        atEnd.push(`${own}c = ${own}n;`);
      }
    };
    const exported: Node[] = [];
    const prepare = (node: Node): void => {
      if (node.type === 'buffer' || node.type === 'stack') fetch(node);
      operandsOf(node).forEach(fetch);
      if (node.loop) exported.push(...loopValues(node.loop).filter((value) => this.slots.has(value)));
      else if (this.slots.has(node)) exported.push(node);
    };
    body.forEach((statement) => {
      prepare(statement);
      if (statement.body) walk(statement.body, prepare);
      statements.block([statement]);
      if (!exported.length) return;
      for (const value of exported.splice(0))
        lines.push(`${this.stored(value)} = ${nameOf(value)}${value.type === 'boolean' ? ' ? 1 : 0' : ''};`);
    });
    if (!results) return [...lines, ...atEnd].join('\n');
    results.forEach(fetch);
    const returned = results.map((result) => (isScalar(result) ? nameOf(result) : this.returned(result)));
    return [...lines, `return [${returned.join(', ')}];`].join('\n');
  }
}
