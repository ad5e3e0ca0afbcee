// Quadrature on facets whose meshes do not match. Every facet is integrated as the first side, so an interface is
// passed twice, and each side has its own normal and area even where the two are not the same surface.
import { InputError } from '../../transforms/errors.js';
import { det, dot } from '../../transforms/math/tensor.js';
import { memo } from '../../transforms/memo.js';
import { cellAt, cellLabel, interpolate, position } from '../geometry/cells.js';
import { type Convex, simplices, sizeOf } from '../geometry/clip.js';
import { boundaryFacets } from '../geometry/facets.js';
import { group } from '../geometry/groups.js';
import { preimage } from '../geometry/locate.js';
import type { Mesh } from '../geometry/mesh.js';
import { divide, type Face, faceOf, neighbourhood } from '../geometry/overlap.js';
import { type Quadrature, quadrature } from '../geometry/quadrature.js';
import { type ReferenceCell, referenceCell } from '../geometry/reference.js';
import type { Region, RegionBlock } from './space.js';

export interface Contact {
  /** Two-sided points, where facets cover one another. */
  covered: Region;
  /** For each group, the points on what nothing covers. */
  bare: Record<string, Region>;
  /** The groups of which some part is covered. */
  touching: Set<string>;
}

/** The reference point that a cell's map, continued outside it, takes to x; and det ∂x/∂ξ there. */
function continuedTo(reference: ReferenceCell, nodes: number[][], x: number[]): { xi: number[]; jacobian: number } {
  const offsets = x.map((xi, i) => nodes.map((node) => node[i] - xi));
  const xi = preimage(reference, offsets) ?? x.map(() => NaN);
  const slopes = reference.basis(xi, 1).slice(1);
  return { xi, jacobian: det(offsets.map((row) => slopes.map((slope) => dot(slope, row)))) };
}

/** The points of one simplex. */
interface Piece {
  weights: number[];
  normal: number[];
  sides: { cell: number; xi: number[][] }[];
}

function piecesOf(mesh: Mesh, { cell, facet }: Face, outline: Convex, part: Convex, rule: Quadrature): Piece[] {
  const { shape, origin, tangents, normal } = cellAt(mesh, cell).reference.facets[facet];
  const face = shape === 'tri' ? 'tri3' : 'quad4';
  const flat = referenceCell(shape === 'line' ? 'line2' : face);
  return simplices(part)
    .filter((simplex) => sizeOf(simplex) > 0)
    .map((simplex) => {
      const [first, ...ends] = simplex;
      const local = rule.points.map((s) =>
        continuedTo(
          flat,
          outline,
          first.map((x, i) => ends.reduce((sum, end, k) => sum + s[k] * (end[i] - x), x)),
        ),
      );
      const weights = local.map(
        ({ jacobian }, q) => (rule.weights[q] * ends.length * sizeOf(simplex)) / Math.abs(jacobian),
      );
      const xi = local.map(({ xi: s }) => origin.map((x, i) => tangents.reduce((sum, t, k) => sum + s[k] * t[i], x)));
      return { weights, normal, sides: [{ cell, xi }] };
    });
}

/** Adds the same positions as seen from another cell. Across a gap, they are a little outside it. */
function withOther(mesh: Mesh, piece: Piece, cell: number): Piece {
  const [side] = piece.sides;
  const own = cellAt(mesh, side.cell);
  const { reference, nodes } = cellAt(mesh, cell);
  const points = Array.from(nodes, (node) => position(mesh, node));
  const xi = side.xi.map(
    (s) => continuedTo(reference, points, interpolate(mesh, own.nodes, own.reference.basis(s, 0)[0])).xi,
  );
  const isNear = (s: number[]): boolean =>
    reference.facets.every(({ origin, normal }) => dot(normal, s) - dot(normal, origin) < 1);
  if (!xi.every(isNear))
    throw new InputError(
      `The gap between elements ${cellLabel(mesh, side.cell)} and ${cellLabel(mesh, cell)} is wider than they are thick. Refine along the interface, or curve it with elements of degree 2.`,
    );
  return { ...piece, sides: [side, { cell, xi }] };
}

/** A block for each pair of the mesh's blocks. An empty region has one without cells, which shows its number of sides. */
function regionOf(mesh: Mesh, name: string, pieces: Piece[], sides: number, perCell: number): Region {
  const kinds = new Map<string, Piece[]>(pieces.length ? [] : [['', []]]);
  for (const piece of pieces) {
    const key = piece.sides.map(({ cell }) => cell - cellAt(mesh, cell).index).join();
    memo(kinds, key, () => []).push(piece);
  }
  const blocks = [...kinds.values()].map((own): RegionBlock => ({
    weights: Float64Array.from(own.flatMap(({ weights }) => weights)),
    sides: Array.from({ length: sides }, (_, k) => ({
      perCell,
      cells: Int32Array.from(own, (piece) => piece.sides[k].cell),
      xi: Float64Array.from(own.flatMap((piece) => piece.sides[k].xi.flat())),
      normals: k ? undefined : Float64Array.from(own.flatMap(({ weights, normal }) => weights.flatMap(() => normal))),
    })),
  }));
  return { name, blocks };
}

/** The facets of the groups, each of which must be on the boundary and in one of them alone. */
function facetsOf(mesh: Mesh, groups: readonly string[]): { name: string; cell: number; facet: number }[] {
  const pairs = (list: Int32Array): number[][] =>
    Array.from({ length: list.length / 2 }, (_, k) => [list[2 * k], list[2 * k + 1]]);
  const owners = new Map(pairs(boundaryFacets(mesh)).map((pair) => [pair.join(), '']));
  return groups.flatMap((name) => {
    const { facets } = group(mesh, name);
    if (!facets.length) throw new InputError(`The group "${name}" has no facets, and so cannot slide.`);
    return pairs(facets).map(([cell, facet]) => {
      const owner = owners.get(`${cell},${facet}`);
      if (owner === undefined)
        throw new InputError(`"${name}" lies between cells that share their nodes. Mesh its two sides apart.`);
      if (owner) throw new InputError(`The sliding groups "${owner}" and "${name}" share a facet.`);
      owners.set(`${cell},${facet}`, name);
      return { name, cell, facet };
    });
  });
}

/** How the facets of some groups meet, as a function of the mesh's coordinates. The rule is exact to `degree`. */
export function meshInterface(
  start: Mesh,
  groups: readonly string[],
  degree: number,
): (coordinates: Float64Array) => Contact {
  const facets = facetsOf(start, groups);
  const rule = quadrature(start.dimension === 2 ? 'line' : 'tri', degree);
  const contactOf = (mesh: Mesh): Contact => {
    const faces = facets.map(({ cell, facet }) => faceOf(mesh, cell, facet));
    const near = neighbourhood(faces);
    const covered = [] as Piece[];
    const touching = new Set<string>();
    const bare = new Map(groups.map((name) => [name, [] as Piece[]]));
    faces.forEach((face, k) => {
      const division = divide(face, near(face));
      const pieces = (part: Convex): Piece[] => piecesOf(mesh, face, division.outline, part, rule);
      for (const { part, by } of division.covered)
        covered.push(...pieces(part).map((piece) => withOther(mesh, piece, by.cell)));
      bare.get(facets[k].name)!.push(...division.bare.flatMap(pieces));
      if (division.covered.length) touching.add(facets[k].name);
    });
    const region = (name: string, pieces: Piece[], sides: number): Region =>
      regionOf(mesh, name, pieces, sides, rule.weights.length);
    return {
      covered: region('the sliding interface', covered, 2),
      bare: Object.fromEntries(
        [...bare].map(([name, own]) => [name, region(`the uncovered part of "${name}"`, own, 1)]),
      ),
      touching,
    };
  };
  const known = new WeakMap<Float64Array, Contact>();
  return (coordinates) => memo(known, coordinates, () => contactOf({ ...start, coordinates }));
}
