// A region as star-shaped blocks between straight cuts: the user's own, or a triangulation merged again.
import { InputError } from '../../../transforms/errors.js';
import { distance, formatPoint } from '../../geometry/points.js';
import { segment } from '../../geometry/spline/primitives.js';
import { bestBlock, type Block, blockAbout, checkVisibility } from './centre.js';
import {
  angleBetween,
  crossing,
  type Edge,
  edgeOf,
  endOf,
  reversed,
  signedArea,
  split,
  splitWhereTheyMeet,
  startOf,
  towards,
  winding,
} from './curves.js';
import { welded } from './trim.js';

/** Blocks are merged, and curves left whole, while every ray meets the boundary at a sine above this. */
const GOOD_VISIBILITY = 0.3;
/** The least angle between a cut and another edge. */
const NARROW = 0.15;

const isCut = ({ groups }: Edge): boolean => groups.length === 0;
const cutBetween = (from: number[], to: number[], name = 'a cut'): Edge =>
  edgeOf({ ...segment(from, to), points: [from, to] }, { name, groups: [] });
const backwards = ({ samples }: Edge): number[] => samples.at(-1)!.t.map((value) => -value);
const clockwise = (from: number[], to: number[]): number => {
  const angle = angleBetween(to, from);
  return angle > 1e-9 ? angle : angle + 2 * Math.PI;
};

/** The loops that always turn as far left as they can. */
function facesOf(boundary: Edge[], cuts: Edge[]): Edge[][] {
  const all = [...boundary, ...cuts, ...cuts.map(reversed)];
  const left = new Set(all);
  const next = (edge: Edge): Edge => {
    const turn = (other: Edge): number => clockwise(backwards(edge), other.samples[0].t);
    return all.filter((other) => startOf(other) === endOf(edge)).reduce((a, b) => (turn(b) < turn(a) ? b : a));
  };
  return all.flatMap((first) => {
    const face: Edge[] = [];
    for (let edge = first; left.delete(edge); edge = next(edge)) face.push(edge);
    return face.length ? [face] : [];
  });
}

/** Straight cuts between the vertices, shortest first, as long as they fit. */
function triangulation(boundary: Edge[]): Edge[] {
  const vertices = boundary.map(startOf);
  const rays = new Map(boundary.map((edge) => [startOf(edge), [edge.samples[0].t]]));
  for (const edge of boundary) rays.get(endOf(edge))!.push(backwards(edge));
  const leaves = (from: number[], to: number[]): boolean => {
    const own = rays.get(from)!;
    const d = towards(from, to);
    const inwards = clockwise(d, own[0]) < clockwise(own[1], own[0]);
    return inwards && own.every((ray) => Math.abs(angleBetween(ray, d)) > NARROW);
  };
  const walls = boundary.flatMap(({ samples }) => samples.slice(1).map(({ x }, k) => [samples[k].x, x]));
  const pairs = vertices.flatMap((a, i) => vertices.slice(0, i).map((b) => [a, b]));
  return pairs
    .sort((p, q) => distance(p[0], p[1]) - distance(q[0], q[1]))
    .flatMap(([a, b]) => {
      const blocks = (wall: number[][]): boolean =>
        Math.abs((crossing([a, b], wall, 1e-9)?.[0] ?? 0) - 0.5) < 0.5 - 1e-6;
      if (!leaves(a, b) || !leaves(b, a) || walls.some(blocks)) return [];
      walls.push([a, b]);
      rays.get(a)!.push(towards(a, b));
      rays.get(b)!.push(towards(b, a));
      return [cutBetween(a, b)];
    });
}

/** Removes cuts, each time the one that leaves the best block. */
function merged(blocks: Block[], cuts: Edge[]): Block[] {
  const unions = new Map<Edge, { parts: Block[]; union: Block }>();
  const unionAt = (cut: Edge) => {
    const known = unions.get(cut);
    if (known?.parts.every((part) => blocks.includes(part))) return known;
    const sides = [startOf, endOf].map((end) => {
      const isSide = (edge: Edge) =>
        isCut(edge) && end(edge) === startOf(cut) && [startOf(edge), endOf(edge)].includes(endOf(cut));
      const block = blocks.find(({ edges }) => edges.some(isSide))!;
      const k = block.edges.findIndex(isSide);
      return { block, rest: [...block.edges.slice(k + 1), ...block.edges.slice(0, k)] };
    });
    const parts = sides.map(({ block }) => block);
    const union =
      parts[0] === parts[1] ? { ...parts[0], visibility: -1 } : bestBlock(sides.flatMap(({ rest }) => rest));
    unions.set(cut, { parts, union });
    return { parts, union };
  };
  while (cuts.length) {
    const best = cuts.reduce((a, b) => (unionAt(b).union.visibility > unionAt(a).union.visibility + 1e-9 ? b : a));
    const { parts, union } = unionAt(best);
    if (union.visibility < Math.min(GOOD_VISIBILITY, ...parts.map(({ visibility }) => visibility))) break;
    blocks = [...blocks.filter((block) => !parts.includes(block)), union];
    cuts = cuts.filter((cut) => cut !== best);
  }
  return blocks;
}

const lengthOf = ({ samples }: Edge): number =>
  samples.reduce((sum, { x }, k) => sum + (k && distance(samples[k - 1].x, x)), 0);
const turningOf = ({ samples }: Edge): number =>
  samples.reduce((sum, { t }, k) => sum + (k && Math.abs(angleBetween(samples[k - 1].t, t))), 0);

/** Halves edges that turn by more than 2 radians, since the cells of their patches would be long and bent. */
export const splitLongTurns = (edges: Edge[]): Edge[] =>
  edges.flatMap((edge) => (turningOf(edge) > 2 ? splitLongTurns(split(edge, [0.5])) : [edge]));

/** While some block is poor, its longest piece of boundary is halved. */
export function automaticBlocks(boundary: Edge[], tolerance: number): Block[] {
  const [loop, another] = facesOf(boundary, []);
  const whole = bestBlock(loop);
  const worst = (blocks: Block[]): number => Math.min(...blocks.map(({ visibility }) => visibility));
  let best = another ? [{ ...whole, visibility: -1 }] : [whole];
  for (let round = 0; round < 8 && worst(best) < (round < 3 ? GOOD_VISIBILITY : GOOD_VISIBILITY / 6); round++) {
    const cuts = triangulation(boundary);
    // A loop that runs clockwise is a hole that no cut has reached.
    const faces = facesOf(boundary, cuts).map((face) => ({
      ...bestBlock(face),
      ...(signedArea(face) < 0 && { visibility: -1 }),
    }));
    const blocks = merged(faces, cuts);
    if (worst(blocks) > 1.2 * Math.max(0, worst(best))) best = blocks;
    const poor = blocks
      .filter(({ visibility }) => visibility < GOOD_VISIBILITY)
      .map(({ edges }) => edges.filter((edge) => !isCut(edge)));
    const longest = new Set(poor.flatMap((edges) => edges.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(0, 1)));
    const bent = new Set(poor.flat().filter((edge) => turningOf(edge) > 1));
    boundary = welded(
      boundary.flatMap((edge) => (longest.has(edge) || bent.has(edge) ? split(edge, [0.5]) : [edge])),
      tolerance,
    );
  }
  if (worst(best) <= 0) throw new InputError('No star-shaped blocks were found for this region. Give its "cuts".');
  for (const block of best) checkVisibility(block, false);
  return best;
}

/** Each centre serves the block that holds it. Blocks without one get their best. */
export function givenBlocks(boundary: Edge[], lines: number[][][], centres: number[][], tolerance: number): Block[] {
  const given = lines.map(([from, to], k) => cutBetween(from, to, `cut ${k}`));
  const edges = welded(splitWhereTheyMeet([...boundary, ...given], tolerance).flat(), tolerance);
  const middleOf = (cut: Edge): number[] => startOf(cut).map((x, i) => (x + endOf(cut)[i]) / 2);
  const cuts = edges.filter((edge) => isCut(edge) && winding(boundary, middleOf(edge)));
  const idle = given.find(({ name }) => !cuts.some((cut) => cut.name === name));
  if (idle) throw new InputError(`No part of ${idle.name} is inside the region.`);
  const faces = facesOf(
    edges.filter((edge) => !isCut(edge)),
    cuts,
  );
  const hole = faces.find((face) => signedArea(face) <= 0);
  if (hole)
    throw new InputError(
      `No centre can see all round ${hole[0].name} at ${formatPoint(startOf(hole[0]))}. Join it to the outline by cuts, or leave out centres and cuts to have them chosen.`,
    );
  const stray = centres.find((centre) => !faces.some((face) => winding(face, centre)));
  if (stray) throw new InputError(`The centre ${formatPoint(stray)} is not inside the region.`);
  return faces.map((face) => {
    const [centre, second] = centres.filter((x) => winding(face, x));
    if (second) throw new InputError(`No cut parts the centres ${formatPoint(centre)} and ${formatPoint(second)}.`);
    const block = centre ? blockAbout(face, centre) : bestBlock(face);
    checkVisibility(block, !!centre);
    return block;
  });
}
