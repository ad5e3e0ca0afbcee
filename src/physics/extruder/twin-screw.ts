// A co-rotating twin-screw extruder, after Hinz, Helmig, Möller and Elgeti.
import { InputError, requireKeys } from '../../../transforms/errors.js';
import { cellAt, position } from '../../geometry/cells.js';
import type { Mesh } from '../../geometry/mesh.js';
import { formatPoint } from '../../geometry/points.js';
import { scaledJacobians } from '../../geometry/summary.js';
import { type Melt, meltOf, type MeltOptions } from './melt.js';
import { type Elements, layoutOf, type Twist } from './mesh.js';
import { scaffoldOf } from './scaffold.js';
import { checkCounts, checkPositive, degrees, type ScrewOptions, screwsOf } from './screws.js';

/** The screws, and the size of their mesh. */
export interface TwinScrewOptions extends ScrewOptions {
  /** 200, 80 and 4 by default. */
  elements?: Partial<Elements>;
  /** 2 by default, for Taylor–Hood elements; 1 gives stabilised linear ones. */
  degree?: number;
  /** The angles in a turn at which a grid is generated; 240 by default. */
  stations?: number;
  /** Makes it a section in space. */
  twist?: Twist;
}

/** An extruder's mesh at any angle, and the flow in it. */
export interface TwinScrew {
  /** With the groups `leftScrew`, `rightScrew`, `barrel`, and in space `inlet` and `outlet`. Only its nodes move. */
  meshAt(angle: number): Mesh;
  /** The least over the nodes of that mesh. */
  scaledJacobianAt(angle: number): number;
  /** Steady at one angle. With `heat` or `theta` it is a problem in time, in which the screws turn. */
  melt(options: MeltOptions): Melt;
}

const names = ['centreDistance', 'barrelRadius', 'profile', 'phase', 'elements', 'degree', 'stations', 'twist'];

/** Meshes and flows between two screws and their barrel. Screws that collide and meshes that fold are refused. */
export function twinScrew(options: TwinScrewOptions): TwinScrew {
  const { degree = 2, stations = 240, twist, profile } = options;
  const elements = { around: 200, between: 80, radial: 4, ...options.elements };
  requireKeys('option', options, names);
  requireKeys('option', elements, ['around', 'between', 'radial']);
  if (!Array.isArray(profile)) requireKeys('option', profile ?? { profile }, ['radius', 'gap', 'flights']);
  checkCounts({ ...elements, stations, ...(twist && { layers: twist.layers }) });
  if (degree !== 1 && degree !== 2) throw new InputError(`The degree must be 1 or 2, not ${degree}.`);
  if (twist) checkPositive({ length: twist.length });
  if (twist && !(Math.abs(twist.pitch) > 0)) throw new InputError(`The pitch cannot be ${twist.pitch}.`);
  const screws = screwsOf(options);
  const layout = layoutOf(screws, scaffoldOf(screws, stations), elements, degree, twist);

  function checked(angle: number): { mesh: Mesh; least: number } {
    if (!Number.isFinite(angle)) throw new InputError(`The angle must be a finite number, not ${angle}.`);
    const mesh = { ...layout.mesh, coordinates: layout.coordinatesAt(angle) };
    const quality = scaledJacobians(mesh);
    const least = quality.reduce((a, b) => Math.min(a, b));
    if (least > 0) return { mesh, least };
    const where = formatPoint(position(mesh, cellAt(mesh, quality.indexOf(least)).nodes[0]));
    throw new InputError(
      `The mesh folds at ${degrees(angle)}, near ${where}. Take more elements${twist ? ', layers' : ''} or stations, or wider gaps.`,
    );
  }

  const meshAt = (angle: number): Mesh => checked(angle).mesh;
  return {
    meshAt,
    scaledJacobianAt: (angle) => checked(angle).least,
    melt: (given) => meltOf(meshAt, screws.centres, given),
  };
}
