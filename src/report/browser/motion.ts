import { roundDown } from '../numbers.js';
import { unpack } from '../packing.js';
import { union } from '../quantities.js';
import type { Scene, SceneField, SceneFrame } from '../scene.js';

/** Displacements below this share of the body's size are magnified, to at most `MAGNIFIED` of it. */
const VISIBLE = 0.02;
const MAGNIFIED = 0.12;
/** Below this share they are rounding errors. */
const NOISE = 1e-14;

/** Three components a node, each mapped. */
function spatial(values: Float64Array, components: number, map: (value: number, axis: number) => number): Float64Array {
  const result = new Float64Array((3 * values.length) / components);
  for (let i = 0; i < values.length; i++)
    result[3 * Math.floor(i / components) + (i % components)] = map(values[i], i % components);
  return result;
}

function extents(clouds: Float64Array[]): { centre: number[]; sides: number[] } {
  const [low, high] = [Infinity, -Infinity].map((bound) => [bound, bound, bound]);
  for (const cloud of clouds)
    for (let i = 0; i < cloud.length; i++) {
      if (cloud[i] < low[i % 3]) low[i % 3] = cloud[i];
      if (cloud[i] > high[i % 3]) high[i % 3] = cloud[i];
    }
  return { centre: low.map((x, i) => (x + high[i]) / 2 || 0), sides: low.map((x, i) => Math.max(high[i] - x, 0)) };
}

/** Where the nodes of a scene are in each frame, centred and in units of its diagonal. */
export class Motion {
  /** The undeformed nodes of each mesh. */
  readonly rest: Float64Array[];
  readonly moves: boolean;
  /** For each frame, whether a displacement is not finite. Such a node stays where it was. */
  readonly incomplete: boolean[];
  readonly automaticScale: number;
  /** The axis along which neither the body nor its displacement extends, or −1. */
  readonly flatAxis: number;
  /** Whether the body moves along y far more than along z, which suggests that y is its vertical. */
  readonly movesAlongY: boolean;
  private readonly displacements: (Float64Array | undefined)[];

  constructor(private readonly scene: Scene) {
    const dimensions = scene.meshes.map(({ coordinates }) => coordinates.offset.length);
    const meshes = scene.meshes.map(({ coordinates }, k) => spatial(unpack(coordinates), dimensions[k], (x) => x));
    const { centre, sides } = extents(meshes);
    const size = Math.hypot(...sides) || 1;
    this.rest = meshes.map((nodes) => spatial(nodes, 3, (x, axis) => (x - centre[axis]) / size));

    const field = ({ fields, mesh }: SceneFrame): SceneField | undefined =>
      fields.find(
        ({ name, components }) => name === 'displacement' && components >= dimensions[mesh] && components <= 3,
      );
    const fields = scene.frames.map(field);
    const moves = fields.map((u) => u && spatial(unpack(u.values), u.components, (x) => x / size));
    this.incomplete = moves.map((u) => u?.includes(NaN) ?? false);
    this.displacements = moves.map((u) => u?.map((x) => x || 0));
    this.moves = fields.some(Boolean);
    const reach = (which: (u: SceneField) => number) =>
      Math.max(...(union(fields.map((u) => u?.ranges[which(u)] ?? null)) ?? [0]).map(Math.abs)) / size;
    const largest = reach(() => 0);
    const along = [0, 1, 2].map((axis) => reach((u) => (u.components === 1 ? axis : axis + 1)));
    this.automaticScale = largest > NOISE && largest < VISIBLE ? roundDown(MAGNIFIED / largest) : 1;
    this.flatAxis = [2, 1, 0].find((axis) => sides[axis] <= 1e-9 * size && along[axis] <= 1e-9 * largest) ?? -1;
    this.movesAlongY = along[1] > 2 * along[2];
  }

  nodes(frame: number, scale: number): Float64Array {
    const rest = this.rest[this.scene.frames[frame].mesh];
    const displacement = this.displacements[frame];
    return displacement ? rest.map((x, i) => x + scale * displacement[i]) : rest;
  }

  /** Every position that the nodes take. */
  *sweep(scale: number): Generator<Float64Array> {
    yield* this.rest;
    for (const [frame, displacement] of this.displacements.entries()) if (displacement) yield this.nodes(frame, scale);
  }
}
