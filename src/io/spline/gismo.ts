// G+Smo's XML: <Geometry> elements, and perhaps a <MultiPatch> that lists them by id. Sides count from 1.
import { product, range } from '../../geometry/grid.js';
import { type Basis, basisSize, checkedBasis } from '../../geometry/spline/knots.js';
import { type Patch, patch } from '../../geometry/spline/patch.js';
import type { Side } from '../../geometry/spline/sides.js';
import { lineError, quoted } from '../text.js';
import { atLine, type Contents, numbersIn } from './contents.js';
import { parseElements, type XmlElement } from './elements.js';

const named = (parent: XmlElement, name: string) => parent.children.filter((child) => child.name === name);

function only(parent: XmlElement, name: string, file: string): XmlElement {
  const found = named(parent, name);
  if (found.length === 1) return found[0];
  throw lineError(file, (found[1] ?? parent).line, `<${parent.name}> needs one <${name}>, and has ${found.length}.`);
}

function numbers({ name, text, textLine, children }: XmlElement, file: string): number[] {
  if (children.length) throw lineError(file, children[0].line, `<${name}> must hold numbers alone.`);
  return text.split('\n').flatMap((line, k) => numbersIn(line, file, textLine + k));
}

function whole({ name, attributes, line }: XmlElement, key: string, file: string): number {
  const text = attributes[key];
  if (text !== undefined && /^\s*\d{1,9}\s*$/.test(text)) return Number(text);
  const found = text === undefined ? 'has none' : `has ${quoted(text)}`;
  throw lineError(file, line, `<${name}> needs a whole number as its ${key}, and ${found}.`);
}

function rowsOf(element: XmlElement, width: number, file: string): number[][] {
  const values = numbers(element, file);
  if (values.length % width)
    throw lineError(
      file,
      element.line,
      `<${element.name}> needs rows of ${width} numbers, and has ${values.length} in all.`,
    );
  return range(values.length / width).map((k) => values.slice(k * width, (k + 1) * width));
}

function readBases(basis: XmlElement, owner: string, file: string): Basis[] {
  const inner = named(basis, 'Basis');
  if (inner.length === 0) {
    const vector = only(basis, 'KnotVector', file);
    const degree = whole(vector, 'degree', file);
    const knots = numbers(vector, file);
    return [atLine(file, vector.line, () => checkedBasis(degree, knots, 0, owner))];
  }
  const indices = inner.map((child, k) => (child.attributes.index === undefined ? k : whole(child, 'index', file)));
  if (inner.length > 1 && !range(inner.length).every((k) => indices.includes(k)))
    throw lineError(
      file,
      basis.line,
      `the bases need the indices 0 to ${inner.length - 1}, not ${indices.join(', ')}.`,
    );
  return indices.toSorted().flatMap((k) => readBases(inner[indices.indexOf(k)], owner, file));
}

function readPatch(geometry: XmlElement, number: number, file: string): Patch {
  const { type = '', name } = geometry.attributes;
  const [known, kind, directions = 1] = /^(?:Tensor)?(BSpline|Nurbs)([123])?$/.exec(type) ?? [];
  if (!known)
    throw lineError(file, geometry.line, `geometry of type ${quoted(type)} is not a tensor-product B-spline or NURBS.`);
  const owner = `patch ${number}`;
  const basis = only(geometry, 'Basis', file);
  const bases = readBases(basis, owner, file);
  if (bases.length !== Number(directions))
    throw lineError(file, basis.line, `a ${type} needs ${directions} knot vectors, and ${owner} has ${bases.length}.`);
  const coefs = only(geometry, 'coefs', file);
  const dimension = whole(coefs, 'geoDim', file);
  if (dimension < 1 || dimension > 3) throw lineError(file, coefs.line, `geoDim must be 1, 2 or 3, not ${dimension}.`);
  const points = rowsOf(coefs, dimension, file);
  const sizes = bases.map(basisSize);
  if (points.length !== product(sizes))
    throw lineError(file, coefs.line, `${owner} needs ${sizes.join(' × ')} control points, and has ${points.length}.`);
  const weighted = kind === 'Nurbs' || named(basis, 'weights').length ? only(basis, 'weights', file) : undefined;
  const weights = weighted && numbers(weighted, file);
  const input = { degrees: bases.map(({ degree }) => degree), knots: bases.map(({ knots }) => knots), points, name };
  const faultyWeights = weights && (weights.length !== points.length || weights.some((w) => w <= 0));
  return atLine(file, (faultyWeights ? weighted : coefs).line, () => patch({ ...input, weights }, owner));
}

/** The geometries that a <MultiPatch> lists, by their ids. */
function listed(assembly: XmlElement, geometries: XmlElement[], file: string): Map<number, XmlElement> {
  const byId = new Map<number, XmlElement>();
  for (const geometry of geometries) {
    const id = whole(geometry, 'id', file);
    if (byId.has(id)) throw lineError(file, geometry.line, `a second geometry has the id ${id}.`);
    byId.set(id, geometry);
  }
  const list = only(assembly, 'patches', file);
  const fail = (cause: string) => lineError(file, list.line, cause);
  let ids = numbers(list, file);
  if (list.attributes.type === 'id_range') {
    const [first, last] = ids;
    if (ids.length !== 2 || last < first) throw fail('an id_range needs the first id and the last.');
    if (last - first >= byId.size) throw fail(`patches ${first} to ${last} are listed, but the file has ${byId.size}.`);
    ids = range(last - first + 1).map((k) => first + k);
  } else if (list.attributes.type !== 'id_index') throw fail('<patches> needs the type id_range or id_index.');
  const absent = ids.find((id) => !byId.has(id));
  if (absent !== undefined) throw fail(`there is no geometry with the id ${absent}.`);
  if (ids.length === 0 || new Set(ids).size < ids.length) throw fail('<patches> must list each of its patches once.');
  return new Map(ids.map((id) => [id, byId.get(id)!]));
}

export function readGismo(text: string, file: string): Contents {
  const roots = parseElements(text, file);
  const root = { ...roots[0], children: roots.flatMap(({ children }) => children) };
  const geometries = named(root, 'Geometry');
  if (geometries.length === 0) throw lineError(file, root.line ?? 1, 'this XML holds no G+Smo <Geometry>.');
  const assembly = named(root, 'MultiPatch').length ? only(root, 'MultiPatch', file) : undefined;
  const chosen = assembly ? listed(assembly, geometries, file) : new Map(geometries.entries());
  const patches = [...chosen.values()].map((geometry, k) => readPatch(geometry, k, file));
  const contents: Contents = {
    patches,
    groups: new Map(),
    interfaces: [],
    boundary: [],
    line: (assembly ?? root).line,
  };
  if (!assembly) return contents;

  const dimension = patches[0].degrees.length;
  const positions = new Map([...chosen.keys()].map((id, k) => [id, k]));
  const patchAt = ({ name, line }: XmlElement, id: number) => {
    if (positions.has(id)) return positions.get(id)!;
    throw lineError(file, line, `<${name}> refers to patch ${id}, which <patches> does not list.`);
  };
  const sideAt = (element: XmlElement, [id, side]: number[]): Side => {
    if (range(2 * dimension).includes(side - 1)) return { patch: patchAt(element, id), side: side - 1 };
    throw lineError(
      file,
      element.line,
      `<${element.name}> refers to side ${side}; the sides are 1 to ${2 * dimension}.`,
    );
  };
  for (const element of assembly.children) {
    const { name } = element.attributes;
    if (element.name === 'interfaces')
      for (const row of rowsOf(element, 4 + 2 * dimension, file))
        contents.interfaces.push([sideAt(element, row), sideAt(element, row.slice(2))]);
    if (element.name === 'patchGroup' && name)
      contents.groups.set(name, { patches: numbers(element, file).map((id) => patchAt(element, id)) });
    if (element.name !== 'boundary' && element.name !== 'sideGroup') continue;
    const sides = rowsOf(element, 2, file).map((row) => sideAt(element, row));
    if (element.name === 'boundary') contents.boundary = contents.boundary.concat(sides);
    const earlier = name ? contents.groups.get(name) : undefined;
    if (name)
      contents.groups.set(name, { sides: earlier && 'sides' in earlier ? [...earlier.sides, ...sides] : sides });
  }
  return contents;
}
