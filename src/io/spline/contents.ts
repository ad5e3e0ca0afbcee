import { InputError } from '../../../transforms/errors.js';
import { type Multipatch, multipatch, type PatchGroup } from '../../geometry/spline/multipatch.js';
import type { Patch } from '../../geometry/spline/patch.js';
import { allSides, type Side, sideKey, sideLabel } from '../../geometry/spline/sides.js';
import { topology } from '../../geometry/spline/topology.js';
import { lineError, parseReal, quoted } from '../text.js';

/** What a file holds, with the topology that it declares. */
export interface Contents {
  patches: Patch[];
  groups: Map<string, PatchGroup>;
  interfaces: [Side, Side][];
  boundary: Side[];
  /** Where the patches are brought together. */
  line: number;
}

/** Adds the place to what the geometry's own checks say. */
export function atLine<T>(file: string, line: number, build: () => T): T {
  try {
    return build();
  } catch (error) {
    throw error instanceof InputError ? lineError(file, line, error.message) : error;
  }
}

/** The numbers of one line, fractions such as 1/3 among them. */
export function numbersIn(text: string, file: string, line: number): number[] {
  return (text.match(/\S+/g) ?? []).map((word) => {
    const [numerator, denominator = 1, ...more] = word.split('/').map(parseReal);
    const value = numerator / denominator;
    if (Number.isFinite(value) && !more.length) return value;
    const hint = word.includes(',') ? ' Use a decimal point, and spaces between numbers.' : '';
    throw lineError(file, line, `${quoted(word)} is not a number.${hint}`);
  });
}

/**
 * The shapes decide the topology, since files often omit it or keep a stale one. Only a declaration that is complete
 * and true can keep touching sides apart.
 */
export function finishSplines({ patches, groups, interfaces, boundary, line }: Contents, file: string): Multipatch {
  const geometry = atLine(file, line, () => multipatch({ patches, groups }));
  if (interfaces.length + boundary.length === 0) return geometry;
  const found = topology(geometry);
  const roots = new Map(found.interfaces.map(({ sides }) => [sideKey(sides[1]), sideKey(sides[0])]));
  const root = (side: Side) => roots.get(sideKey(side)) ?? sideKey(side);
  const pairKey = (sides: Side[]) => sides.map(root).sort().join();
  const contacts = new Set(found.contacts.map(({ sides }) => pairKey(sides)));
  const collapsed = new Set(found.collapsed.map(sideKey));
  const meet = (sides: [Side, Side]) =>
    root(sides[0]) === root(sides[1]) || contacts.has(pairKey(sides)) || collapsed.has(sideKey(sides[0]));
  const warnings = interfaces
    .filter((sides) => !meet(sides))
    .map((sides) => sides.map((side) => sideLabel(patches, side)).join(' to '))
    .map((names) => `${file} joins ${names}, but they do not meet, and stay apart.`);
  if (warnings.length) return { ...geometry, warnings };
  const joined = new Set(interfaces.flat().map(sideKey));
  const declared = new Set([...joined, ...collapsed, ...boundary.map(sideKey)]);
  if (!allSides(patches).every((side) => declared.has(sideKey(side)))) return geometry;
  const touching = new Set(found.interfaces.flatMap(({ sides }) => sides.map(sideKey)));
  const cuts = boundary.filter((side) => touching.has(sideKey(side)) && !joined.has(sideKey(side)));
  return cuts.length ? { ...geometry, cuts } : geometry;
}
