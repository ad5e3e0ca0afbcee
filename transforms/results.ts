// The results of a program as plain values, by code that is generated for their shape.
import type { Program } from './emit/javascript.js';
import { Generated } from './frontend/values/conversion.js';
import { type Layout, offsetsOf } from './frontend/values/layout.js';
import type { Tree } from './frontend/values/trees.js';
import { isConst, type Node } from './ir/node.js';

export type Results = ReturnType<Program>;

/** A typed array of more numbers than this is quicker made afresh than cleared and copied. */
const MAX_COPIED = 2 ** 16;

/** A computed key makes an own property even of "__proto__". */
const property = (key: string, value: string): string =>
  `${key === '__proto__' ? '["__proto__"]' : JSON.stringify(key)}: ${value}`;

/** Each method returns an expression. Adding zero to a number turns the −0 of a negated zero into 0. */
class Building extends Generated {
  /** The buffers that are handed over as they are. */
  readonly fresh = new Set<Node>();
  private next = 0;

  constructor(private readonly nodes: Node[]) {
    super();
  }

  tree(tree: Tree): string {
    if (tree.kind === 'fixed') return 'undefined';
    if ('items' in tree) {
      const parts = tree.items.map((item) => this.tree(item));
      if (tree.kind === 'record') return `{ ${parts.map((part, i) => property(tree.keys[i], part)).join(', ')} }`;
      return tree.type === 'Array' ? `[${parts.join(', ')}]` : `new Float64Array([${parts.join(', ')}])`;
    }
    const k = this.next;
    this.next += tree.kind === 'number' ? 1 : 2;
    if (tree.kind === 'number') return `results[${k}] + 0`;
    const buffer = this.define(`results[${k}]`);
    const length = `results[${k + 1}]`;
    if (tree.type === 'Array') return this.array(buffer, length, tree.item, '0');
    const node = this.nodes[k];
    const isLong = node.op === 'alloc' && isConst(node.args[0]) && node.args[0].value > MAX_COPIED;
    if (!isLong || this.fresh.has(node)) return `${buffer}.slice(0, ${length})`;
    this.fresh.add(node);
    return `${buffer}.length === ${length} ? ${buffer} : ${buffer}.slice(0, ${length})`;
  }

  private array(buffer: string, length: string, item: Layout, at: string): string {
    const array = this.define(`new Array(${length})`);
    const start = this.define(at);
    const i = this.name();
    this.lines.push(`for (let ${i} = 0; ${i} < ${array}.length; ${i}++) {`);
    const element = this.part(buffer, item, `${start} + ${i} * ${item.size}`);
    this.lines.push(`${array}[${i}] = ${element}; }`);
    return array;
  }

  /** A part of a buffer in the shape of a derivative, which leaves out what is fixed. */
  private part(buffer: string, layout: Layout, at: string): string {
    if (layout.kind === 'number') return `${buffer}[${at}] + 0`;
    if (layout.kind === 'uniform') {
      if (layout.type === 'Array') return this.array(buffer, String(layout.length), layout.item, at);
      return `${buffer}.slice(${at}, ${at} + ${layout.length})`;
    }
    if (!('items' in layout)) return 'undefined';
    const starts = offsetsOf(layout.items);
    const parts = layout.items.map((item, i) => this.part(buffer, item, `${at} + ${starts[i]}`));
    if (layout.kind === 'tuple') return `[${parts.join(', ')}]`;
    const fields = parts.flatMap((part, i) => (part === 'undefined' ? [] : property(layout.keys[i], part)));
    return `{ ${fields.join(', ')} }`;
  }
}

/** `nodes` are the results of the program: the leaves of `tree`, each buffer followed by its length. */
export function builderOf(tree: Tree, nodes: Node[]): { build(results: Results): unknown; fresh: Set<Node> } {
  const code = new Building(nodes);
  const value = code.tree(tree);
  code.lines.push(`return ${value};`);
  return { build: code.compile('results'), fresh: code.fresh };
}
