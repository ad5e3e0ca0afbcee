import type { CellType } from '../../geometry/mesh.js';
import { FREE_FACETS } from '../draft.js';
import { quoted } from '../text.js';
import { errorAt, fields, isLabel, label, required, type Card, type Line } from './cards.js';
import type { Kind, Scope, Surface } from './scope.js';
import { abaqusFacet } from './types.js';

/** What a field stands for: one number, or the name of a set, either perhaps after the name of an instance. */
function members(outer: Scope, kind: Kind, line: Line, text: string): number[] {
  const [scope, name] = outer.resolve(text);
  if (isLabel(name)) {
    const index = scope.numbers[kind].get(Number(name));
    if (index < 0) throw errorAt(line, `${kind} ${text} is not defined.`);
    return [index];
  }
  const set = scope.sets[kind].get(name.toUpperCase());
  if (!set) throw errorAt(line, `the ${kind} set ${quoted(text)} is not defined before this line.`);
  return [...set.members];
}

/** The members of a range that exist. A range may span gaps, and be far longer than the mesh. */
function generated(scope: Scope, kind: Kind, line: Line): number[] {
  const entries = fields(line.text);
  const [first, last, step] = [entries[0], entries[1], entries[2] || '1'].map((text) => label(line, text));
  if (entries.length > 3 || last < first || step === 0)
    throw errorAt(line, 'GENERATE takes a first number, a last one that is not lower, and a positive step.');
  const numbers = scope.numbers[kind];
  const length = Math.floor((last - first) / step) + 1;
  const labels =
    length > numbers.labels.length
      ? numbers.labels.filter((number) => number >= first && number <= last && (number - first) % step === 0)
      : Array.from({ length }, (_, k) => first + k * step);
  return labels.map((number) => numbers.get(number)).filter((index) => index >= 0);
}

/** Reads *NSET or *ELSET. */
export function readSet(scope: Scope, card: Card): void {
  const kind = card.keyword === 'NSET' ? 'node' : 'element';
  const instance = card.parameters.get('INSTANCE');
  const source = instance ? scope.instances.get(instance.toUpperCase()) : scope;
  if (!source) throw errorAt(card, `the instance ${quoted(instance!)} is not defined.`);
  const set = scope.set(kind, required(card, card.keyword));
  set.internal ||= card.parameters.has('INTERNAL');
  const add = (found: Iterable<number>) => {
    for (const member of found) set.members.add(member);
  };
  if (kind === 'node' && card.parameters.has('ELSET'))
    for (const id of members(source, 'element', card, required(card, 'ELSET'))) add(scope.draft.nodesOf(id));
  for (const line of card.data)
    if (card.parameters.has('GENERATE')) add(generated(source, kind, line));
    else for (const text of fields(line.text)) if (text) add(members(source, kind, line, text));
}

function addFaces(scope: Scope, surface: Surface, line: Line): void {
  const [text = '', given = ''] = fields(line.text);
  const face = given.toUpperCase();
  const [, letter, number] = /^(S|E|END)(\d)$/.exec(face) ?? [];
  for (const id of members(scope, 'element', line, text)) {
    const thin = scope.thin.has(id);
    if (['SPOS', 'SNEG', 'SP', 'SN'].includes(face) || (thin && !face)) surface.elements.push(id);
    else if (!face) surface.facets.push(id, FREE_FACETS);
    else {
      const { type, labels } = scope.draft.blockOf(id);
      // On a shell, S1 is a side to CalculiX and nothing to Abaqus; edges are E1, E2, ….
      const facet = letter && thin !== (letter === 'S') ? abaqusFacet(type as CellType, Number(number)) : -1;
      if (facet < 0) throw errorAt(line, `element ${labels[scope.draft.indexOf(id)]} has no face ${quoted(given)}.`);
      surface.facets.push(id, facet);
    }
  }
  const set = scope.sets.element.get(text.toUpperCase());
  if (set) set.inSurface = true;
}

/** Surfaces of the same faces or nodes, joined. */
function addUnion(scope: Scope, surface: Surface, line: Line): void {
  for (const text of fields(line.text)) {
    const [owner, name] = scope.resolve(text);
    const part = owner.surfaces.get(name.toUpperCase());
    if (!part) throw errorAt(line, `the surface ${quoted(text)} is not defined before this line.`);
    for (const key of ['elements', 'facets', 'nodes'] as const) surface[key] = surface[key].concat(part[key]);
    if (surface.elements.length + surface.facets.length + surface.nodes.length > 5e7)
      throw errorAt(line, 'this union of surfaces is above the limit of 50,000,000 entries.');
  }
}

/** Reads *SURFACE. Analytical and derived surfaces are not made of the mesh's faces, and give no group. */
export function readSurface(scope: Scope, card: Card): void {
  const name = required(card, 'NAME');
  const type = card.parameters.get('TYPE')?.toUpperCase() ?? 'ELEMENT';
  const combine = card.parameters.get('COMBINE')?.toUpperCase();
  if (!['ELEMENT', 'NODE'].includes(type) || card.parameters.has('CROP') || (combine && combine !== 'UNION')) return;
  const surface = scope.surfaces.get(name.toUpperCase()) ?? { name, elements: [], facets: [], nodes: [] };
  for (const line of card.data)
    if (combine) addUnion(scope, surface, line);
    else if (type === 'ELEMENT') addFaces(scope, surface, line);
    else for (const node of members(scope, 'node', line, fields(line.text)[0] ?? '')) surface.nodes.push(node);
  scope.surfaces.set(name.toUpperCase(), surface);
}
