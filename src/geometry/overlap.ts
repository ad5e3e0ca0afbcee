// Which facets face one another across an interface whose meshes do not match, and where.
import { cross, dot, norm, scale, subtract } from '../../transforms/math/tensor.js';
import { memo } from '../../transforms/memo.js';
import { cellAt, position } from './cells.js';
import { type Convex, difference, intersection, sizeOf } from './clip.js';
import type { Mesh } from './mesh.js';

/** A facet, flattened to the plane of its corners. */
export interface Face {
  cell: number;
  facet: number;
  corners: number[][];
  centre: number[];
  radius: number;
  /** Outward, and of unit length. */
  normal: number[];
  /** Orthonormal, in the plane. */
  axes: number[][];
}

/** A face divided into the parts that others cover and those that none does, along its own axes. */
export interface Division {
  outline: Convex;
  covered: { part: Convex; by: Face }[];
  bare: Convex[];
}

/** Parts below this share of a face are rounding errors. */
const NEGLIGIBLE = 1e-13;
/** Two faces meet if their normals are within 60° of opposite, and their gap is below this share of the larger radius. */
const GAP = 0.5;

const unit = (v: number[]): number[] => scale(1 / norm(v), v);

export function faceOf(mesh: Mesh, cell: number, facet: number): Face {
  const { reference, nodes } = cellAt(mesh, cell);
  const corners = reference.facets[facet].corners.map((corner) => position(mesh, nodes[corner]));
  const centre = corners[0].map((_, i) => corners.reduce((sum, x) => sum + x[i], 0) / corners.length);
  const [a, b, c, d = a] = corners;
  const along = unit(subtract(c ?? b, a));
  const normal = c ? unit(cross(along, subtract(d, b))) : [along[1], -along[0]];
  const radius = Math.max(...corners.map((x) => norm(subtract(x, centre))));
  return { cell, facet, corners, centre, radius, normal, axes: c ? [along, cross(normal, along)] : [along] };
}

/** A position along a face's axes. */
const onto = ({ axes, centre }: Face, x: number[]): number[] => axes.map((axis) => dot(axis, x) - dot(axis, centre));

/** Returns a search for the faces near one, through a grid of boxes that are wider than its reach. */
export function neighbourhood(faces: readonly Face[]): (face: Face) => Face[] {
  const width = (2 + GAP) * faces.reduce((most, { radius }) => Math.max(most, radius), 0);
  const boxOf = ({ centre }: Face): number[] => centre.map((x) => Math.floor(x / width));
  const boxes = new Map<string, Face[]>();
  for (const face of faces) memo(boxes, boxOf(face).join(), () => []).push(face);
  const reaches = (a: Face, b: Face): boolean =>
    a.centre.reduce((sum, x, i) => sum + (x - b.centre[i]) ** 2, 0) <
    (a.radius + b.radius + GAP * Math.max(a.radius, b.radius)) ** 2;
  return (face) =>
    boxOf(face)
      .reduce((keys: number[][], k) => keys.flatMap((key) => [k - 1, k, k + 1].map((next) => [...key, next])), [[]])
      .flatMap((key) => boxes.get(key.join()) ?? [])
      .filter((other) => reaches(face, other));
}

/** How far the other's plane is in front of the middle of a part. */
function gapAt(face: Face, part: Convex, other: Face): number {
  const middle = face.axes.map((_, k) => part.reduce((sum, x) => sum + x[k], 0) / part.length);
  const x = face.centre.map((xi, i) => face.axes.reduce((sum, axis, k) => sum + middle[k] * axis[i], xi));
  return dot(subtract(other.centre, x), other.normal) / dot(face.normal, other.normal);
}

/** The others are projected along the face's normal. Those that share corners then tile it, even across a curved gap. */
export function divide(face: Face, others: readonly Face[]): Division {
  const outline = face.corners.map((x) => onto(face, x));
  const counts = (part: Convex): boolean => sizeOf(part) > NEGLIGIBLE * sizeOf(outline);
  const division: Division = { outline, covered: [], bare: [outline] };
  const facing = others.flatMap((by) => {
    if (dot(face.normal, by.normal) > -0.5 || by.cell === face.cell) return [];
    const shadow = by.corners.map((x) => onto(face, x));
    const part = intersection(outline, shadow);
    const gap = counts(part) ? Math.abs(gapAt(face, part, by)) : Infinity;
    return gap < GAP * Math.max(face.radius, by.radius) ? [{ by, shadow, gap }] : [];
  });
  // Where one face lies behind another, the nearer takes the part.
  for (const { by, shadow } of facing.sort((a, b) => a.gap - b.gap))
    division.bare = division.bare.flatMap((rest) => {
      const part = intersection(rest, shadow);
      if (!counts(part)) return [rest];
      division.covered.push({ part, by });
      return difference(rest, shadow).filter(counts);
    });
  return division;
}
