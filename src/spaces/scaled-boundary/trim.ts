// From a user's outline and trimming curves to the edges of what is left (Reichle et al. 2023, Algorithm 1).
import { InputError } from '../../../transforms/errors.js';
import { derivativesAt, pointAt } from '../../geometry/spline/evaluate.js';
import { multipatch, type SplineGeometry } from '../../geometry/spline/multipatch.js';
import { withDimension } from '../../geometry/spline/patch.js';
import { distance, formatPoint, wedge } from '../../geometry/points.js';
import { closestPoint } from '../../geometry/spline/project.js';
import { boundaryOf, sideKey, sideLabel, sideNames } from '../../geometry/spline/sides.js';
import { topology } from '../../geometry/spline/topology.js';
import {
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

/** The smooth pieces of plane curves, or of the boundary of plane surfaces. With `group`, all are in that one too. */
export function edgesOf(geometry: SplineGeometry, group?: string): Edge[] {
  const source = multipatch(geometry);
  const patches = source.patches.map((shape, k) => withDimension(shape, 2, `Patch ${k}`));
  const listing = (patch: number, side?: number): string[] =>
    [...source.groups].flatMap(([name, own]) => {
      if (side === undefined) return 'patches' in own && own.patches.includes(patch) ? [name] : [];
      return 'sides' in own && own.sides.map(sideKey).includes(sideKey({ patch, side })) ? [name] : [];
    });
  if (patches[0].degrees.length === 1)
    return patches.flatMap((curve, k) => {
      const name = curve.name ?? group ?? `curve${k}`;
      return split({ curve, name: `"${name}"`, groups: [name, group ?? name, ...listing(k)] });
    });
  const { boundary, defects } = topology({ ...source, patches });
  const gap = defects.find(({ kind }) => kind !== 'nonconforming');
  if (gap) throw new InputError(`The outline is unclear: ${gap.message}.`);
  return boundary.flatMap(({ patch, side }) => {
    const groups = [group ?? sideNames[side], ...listing(patch, side)];
    return split({ curve: boundaryOf(patches[patch], side), name: sideLabel(patches, { patch, side }), groups });
  });
}

/** Makes ends that are within the tolerance one object. */
export function welded(edges: Edge[], tolerance: number): Edge[] {
  const vertices: number[][] = [];
  const vertex = (x: number[]): number[] => {
    const known = vertices.find((y) => distance(x, y) <= tolerance);
    if (!known) vertices.push(x);
    return known ?? x;
  };
  return edges.map((edge) => {
    const points = edge.curve.points.with(0, vertex(startOf(edge))).with(-1, vertex(endOf(edge)));
    return edgeOf({ ...edge.curve, points }, edge);
  });
}

const isClosed = (chain: Edge[]): boolean => startOf(chain[0]) === endOf(chain.at(-1)!);

/** Welded edges end to end. Each chain keeps the direction of the first edge that it takes. */
function chainsOf(edges: Edge[]): Edge[][] {
  const left = new Set(edges);
  const take = (x: number[], end: typeof startOf): Edge | undefined => {
    const [next, other] = [...left].filter((edge) => startOf(edge) === x || endOf(edge) === x);
    if (other) throw new InputError(`The boundary branches at ${formatPoint(x)}, into ${next.name} and ${other.name}.`);
    if (!next) return undefined;
    left.delete(next);
    return end(next) === x ? next : reversed(next);
  };
  return edges.flatMap((first) => {
    if (!left.delete(first)) return [];
    const chain = [first];
    while (!isClosed(chain)) {
      const next = take(endOf(chain.at(-1)!), startOf);
      if (!next) break;
      chain.push(next);
    }
    while (!isClosed(chain)) {
      const previous = take(startOf(chain[0]), endOf);
      if (!previous) break;
      chain.unshift(previous);
    }
    return [chain];
  });
}

function checkClosed(chains: Edge[][], what: string): void {
  const open = chains.find((chain) => !isClosed(chain))?.at(-1);
  if (open)
    throw new InputError(`${what} is not closed: nothing goes on from ${open.name} at ${formatPoint(endOf(open))}.`);
}

const turned = (loop: Edge[], counterClockwise: boolean): Edge[] =>
  signedArea(loop) > 0 === counterClockwise ? loop : loop.map(reversed).reverse();

/** An outline's loops, each with the region on its left. A loop within another is a hole. */
function loopsOf(outline: Edge[], tolerance: number): Edge[] {
  const loops = chainsOf(welded(outline, tolerance));
  checkClosed(loops, 'The outline');
  const crossed = splitWhereTheyMeet(loops.flat(), tolerance).find(({ length }) => length > 1);
  if (crossed)
    throw new InputError(`The outline meets itself on ${crossed[0].name} at ${formatPoint(endOf(crossed[0]))}.`);
  return loops.flatMap((loop) => {
    const around = loops.filter((other) => other !== loop && winding(other, startOf(loop[0])));
    return turned(loop, around.length % 2 === 0);
  });
}

/** Whether a point is left of the nearest of some edges. At a corner between two, the one that is surer decides. */
function isLeft(edges: Edge[], x: number[], tolerance: number, name: string): boolean {
  const views = edges.map((edge) => {
    const { parameters, distance } = closestPoint(edge.curve, x);
    if (distance <= tolerance)
      throw new InputError(`Trimming is unclear: ${name} runs along ${edge.name} at ${formatPoint(x)}.`);
    const [y, slope] = derivativesAt(edge.curve, parameters, 1);
    return { distance, side: wedge(slope, towards(y, x)) / Math.hypot(...slope) };
  });
  const least = Math.min(...views.map((view) => view.distance));
  return views.reduce((sum, { distance, side }) => sum + (distance <= least * (1 + 1e-12) ? side : 0), 0) > 0;
}

/** A closed trimming curve removes its inside, and an open one what is on its right. */
export function trimmed(outline: Edge[], trims: Edge[][], tolerance: number): Edge[] {
  const cutters = trims.flatMap((edges, k) =>
    chainsOf(welded(edges, tolerance)).map((chain) => ({ k, edges: isClosed(chain) ? turned(chain, false) : chain })),
  );
  let region = loopsOf(outline, tolerance);
  for (const { k, edges } of cutters) {
    const pieces = splitWhereTheyMeet([...region, ...edges], tolerance);
    const within = (own: Edge[][], others: Edge[]): Edge[] =>
      own.flat().filter(({ curve, name }) => isLeft(others, pointAt(curve, [0.5]), tolerance, name));
    const kept = within(pieces.slice(0, region.length), edges);
    const added = within(pieces.slice(region.length), region);
    if (!added.length)
      throw new InputError(
        `Trimming curve ${k} ${kept.length ? 'misses the region' : 'leaves nothing of the region'}.`,
      );
    const chains = chainsOf(welded([...kept, ...added], tolerance));
    checkClosed(chains, `What trimming curve ${k} leaves`);
    region = chains.flat();
  }
  return region;
}
