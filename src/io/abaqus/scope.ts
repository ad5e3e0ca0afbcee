import type { Draft } from '../draft.js';
import { Numbering } from '../numbering.js';
import { quoted } from '../text.js';
import { errorAt, fields, label, real, required, type Card } from './cards.js';
import { coordinateSystem, type Placement } from './placement.js';
import { abaqusType } from './types.js';

export type Kind = 'node' | 'element';

export interface NamedSet {
  name: string;
  members: Set<number>;
  /** A set that is both of these is scaffolding of Abaqus/CAE, and gives no group. */
  internal?: boolean;
  inSurface?: boolean;
}

export interface Surface {
  name: string;
  elements: number[];
  facets: number[];
  nodes: number[];
}

/** An instance, or the model outside all instances: the range within which numbers and names are unique. */
export class Scope {
  readonly numbers = { node: new Numbering(), element: new Numbering() };
  /** By upper-case name, as are the surfaces and instances. */
  readonly sets = { node: new Map<string, NamedSet>(), element: new Map<string, NamedSet>() };
  readonly surfaces = new Map<string, Surface>();
  readonly instances = new Map<string, Scope>();

  constructor(
    readonly name: string,
    readonly draft: Draft,
    /** The ids of the model's elements that have no thickness. */
    readonly thin: Set<number>,
  ) {}

  /** The set of this name, which is created if it is new. */
  set(kind: Kind, name: string): NamedSet {
    const sets = this.sets[kind];
    if (!sets.has(name.toUpperCase())) sets.set(name.toUpperCase(), { name, members: new Set() });
    return sets.get(name.toUpperCase())!;
  }

  /** Splits `instance.name` into the scope and the name within it. */
  resolve(text: string): [Scope, string] {
    const dot = text.indexOf('.');
    const instance = dot > 0 && this.instances.get(text.slice(0, dot).toUpperCase());
    return instance ? [instance, text.slice(dot + 1)] : [this, text];
  }

  readNodes(card: Card, place: Placement): void {
    const cartesian = coordinateSystem(card);
    const set = card.parameters.has('NSET') ? this.set('node', required(card, 'NSET')) : undefined;
    const width = fields(card.data[0]?.text ?? '').length;
    for (const line of card.data) {
      const [first, ...rest] = fields(line.text);
      // Three coordinates may be followed by a normal, but a row of whole numbers comes from decimal commas.
      if (rest.length > 6 || (rest.length > 3 && !line.text.includes('.')))
        throw errorAt(line, 'a node has too many numbers. Decimals need a point, not a comma.');
      if (line.unfinished && rest.length + 1 < width)
        throw errorAt(line, 'the file ends inside a node; it is cut off.');
      const [x, y, z] = place(cartesian([0, 1, 2].map((i) => real(line, rest[i]))));
      const number = label(line, first);
      const index = this.draft.addNode(number, x, y, z);
      if (!this.numbers.node.add(number, index)) throw errorAt(line, `node ${number} is defined twice.`);
      set?.members.add(index);
    }
  }

  readElements(card: Card): void {
    const name = required(card, 'TYPE');
    const known = abaqusType(name);
    if (!known) throw errorAt(card, `element type ${quoted(name)} is not supported.`);
    const { type, positions, family } = known;
    const block = this.draft.elements(type);
    const set = card.parameters.has('ELSET') ? this.set('element', required(card, 'ELSET')) : undefined;
    for (let k = 0; k < card.data.length; k++) {
      const line = card.data[k];
      const entries = fields(line.text);
      // CalculiX continues a long element even without a comma.
      const continues = () => card.data[k].text.endsWith(',') || block.size > 10;
      while (entries.length <= block.size && continues() && k + 1 < card.data.length)
        for (const entry of fields(card.data[++k].text)) entries.push(entry);
      const number = label(line, entries[0]);
      const extra = entries.length - 1 - block.size;
      if (extra < 0 || extra > Number(family === 'beam'))
        throw errorAt(line, `element ${number} has ${entries.length - 1} nodes, but a ${name} has ${block.size}.`);
      const nodes = positions.map((at) => {
        const [scope, node] = this.resolve(entries[1 + at]);
        const index = scope.numbers.node.get(label(line, node));
        if (index < 0) throw errorAt(line, `element ${number} uses node ${node}, which is not defined.`);
        return index;
      });
      const id = block.add(number, nodes);
      if (!this.numbers.element.add(number, id)) throw errorAt(line, `element ${number} is defined twice.`);
      if (family !== 'continuum') this.thin.add(id);
      set?.members.add(id);
    }
  }
}
