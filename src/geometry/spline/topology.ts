import { memo } from '../../../transforms/memo.js';
import { boxIndex } from './box-index.js';
import { parametersAt, pointAt } from './evaluate.js';
import { combinations } from '../grid.js';
import { findInterfaces, type Interface, isCollapsed } from './interfaces.js';
import { defaultTolerance, type Multipatch } from './multipatch.js';
import { netLengths, type Patch } from './patch.js';
import { bounds, formatPoint } from '../points.js';
import { projector } from './project.js';
import { allSides, boundaryOf, patchLabel, type Side, sideKey, sideLabel } from './sides.js';

/** A place where patches meet, or nearly, in a way that cannot be glued. */
export interface Defect {
  /** Two sides that touch but are different maps; a side on or inside another patch; two sides just apart. */
  kind: 'nonconforming' | 'hanging' | 'gap';
  side: Side;
  /** The other patch. */
  patch: number;
  message: string;
}

export interface PatchTopology {
  interfaces: Interface[];
  /** Sides that touch, wholly or in part, without conforming. They can be coupled weakly. */
  contacts: { sides: [Side, Side] }[];
  /** The sides that are neither joined, nor covered by contacts, nor collapsed. */
  boundary: Side[];
  collapsed: Side[];
  defects: Defect[];
  tolerance: number;
}

/** The shapes within `reach` of a point, less those that the caller skips, with their distances. */
function neighbourhood(shapes: Patch[], reach: number) {
  const candidates = boxIndex(
    shapes.map(({ points }) => bounds(points)),
    reach,
  );
  const projectors = new Map<number, ReturnType<typeof projector>>();
  const projectorOf = (k: number) => memo(projectors, k, () => projector(shapes[k]));
  return (x: number[], skipped: number[]) =>
    candidates(x)
      .filter((k) => !skipped.includes(k))
      .map((k) => ({ k, away: projectorOf(k)(x).distance }))
      .filter(({ away }) => away <= reach);
}

/** Probes each side at its middle and near its corners. `members` lists the patches that a side is joined to. */
function probe(patches: Patch[], free: Side[], members: Map<number, number[]>, tolerance: number) {
  const shapes = free.map(({ patch, side }) => boundaryOf(patches[patch], side));
  const sidesNear = neighbourhood(shapes, 1e3 * tolerance);
  const patchesNear = neighbourhood(patches, tolerance);
  const shares = combinations(patches[0].degrees.slice(1).map(() => [0.5, 0.02, 0.98]));
  const contacts: PatchTopology['contacts'] = [];
  const defects = new Map<string, Defect>();
  const covered = free.filter((side, a) => {
    // A thin patch must not take its own thickness for a gap.
    const gap = Math.min(1e3 * tolerance, 1e-2 * Math.min(...netLengths(patches[side.patch])));
    /** Records a defect, and returns whether it is new. */
    const note = (kind: Defect['kind'], key: string, patch: number, text: string) => {
      if (defects.has(key)) return false;
      defects.set(key, { kind, side, patch, message: `${sideLabel(patches, side)} ${text}` });
      return true;
    };
    const own = [side.patch, ...(members.get(sideKey(side)) ?? [])];
    const touching = shares.map((share, k) => {
      const x = pointAt(shapes[a], parametersAt(shapes[a], share));
      const reach = k === 0 ? Math.max(gap, tolerance) : tolerance;
      const near = sidesNear(x, [a]).filter(({ away }) => away <= reach);
      for (const { k: b, away } of near) {
        const key = [a, b].sort().join();
        const other = free[b];
        const where = `${sideLabel(patches, other)} at ${formatPoint(x)}`;
        if (away > tolerance) note('gap', key, other.patch, `is ${away.toPrecision(2)} away from ${where}`);
        else if (note('nonconforming', key, other.patch, `touches ${where} but does not match it`))
          contacts.push({ sides: [side, other] });
      }
      const [host] = near.length ? [] : patchesNear(x, own);
      if (host) note('hanging', `${a}`, host.k, `lies within ${patchLabel(patches, host.k)} at ${formatPoint(x)}`);
      return near.some(({ away }) => away <= tolerance);
    });
    return touching.every(Boolean);
  });
  return { contacts, defects: [...defects.values()], covered };
}

/** How the patches meet, from their shapes alone. Points within `tolerance` coincide. */
export function topology({ patches, cuts = [] }: Multipatch, tolerance = defaultTolerance(patches)): PatchTopology {
  const without = (sides: Side[], removed: Side[]) => {
    const keys = new Set(removed.map(sideKey));
    return sides.filter((side) => !keys.has(sideKey(side)));
  };
  const collapsed = allSides(patches).filter(({ patch, side }) => isCollapsed(patches[patch], side, tolerance));
  const proper = without(allSides(patches), collapsed);
  const interfaces = findInterfaces(patches, without(proper, cuts), tolerance);
  const joined = interfaces.flatMap(({ sides }) => sides);
  const unjoined = without(proper, joined);
  // A joint of curves, or a shared edge of surfaces in space, may still lie on a third patch or just miss one.
  const members = new Map<number, number[]>();
  if (patches[0].degrees.length < patches[0].points[0].length)
    for (const { sides } of interfaces)
      members.set(sideKey(sides[0]), [...(members.get(sideKey(sides[0])) ?? []), sides[1].patch]);
  const joints = proper.filter((side) => members.has(sideKey(side)));
  const { contacts, defects, covered } = probe(patches, [...without(unjoined, cuts), ...joints], members, tolerance);
  return { interfaces, contacts, boundary: without(unjoined, covered), collapsed, defects, tolerance };
}
