import { errorAt, fields, real, type Card } from './cards.js';

export type Placement = (x: number[]) => number[];

const radians = (degrees: number) => (degrees * Math.PI) / 180;

/** The map of an *INSTANCE: a translation, then a rotation in degrees about the axis from a to b. */
export function placement(card: Card): Placement {
  const rows = card.data.map((line) => fields(line.text).map((text) => real(line, text)));
  // A blank line of translation has been passed over.
  if (rows[0]?.length === 7) rows.unshift([]);
  const [shift = [], turn] = rows;
  if (rows.length > 2 || shift.length > 3 || (turn && turn.length !== 7))
    throw errorAt(card, '*INSTANCE takes a line of 3 numbers to translate, then one of 7 to rotate.');
  const translate: Placement = (x) => x.map((value, i) => value + (shift[i] ?? 0));
  if (!turn || turn[6] === 0) return translate;
  const axis = [0, 1, 2].map((i) => turn[3 + i] - turn[i]);
  if (!(Math.hypot(...axis) > 0)) throw errorAt(card.data.at(-1)!, 'the two points of the axis are the same.');
  const n = axis.map((value) => value / Math.hypot(...axis));
  const cos = Math.cos(radians(turn[6]));
  const sin = Math.sin(radians(turn[6]));
  // Rodrigues: v cos θ + (n × v) sin θ + n (n · v)(1 − cos θ).
  return (x) => {
    const v = translate(x).map((value, i) => value - turn[i]);
    const along = (n[0] * v[0] + n[1] * v[1] + n[2] * v[2]) * (1 - cos);
    const cross = (j: number, k: number) => n[j % 3] * v[k % 3] - n[k % 3] * v[j % 3];
    return v.map((value, i) => turn[i] + value * cos + cross(i + 1, i + 2) * sin + n[i] * along);
  };
}

/** From the coordinates of a *NODE card to Cartesian ones. */
export function coordinateSystem(card: Card): Placement {
  const system = card.parameters.get('SYSTEM')?.toUpperCase() ?? 'R';
  if (system === 'R') return (x) => x;
  if (system === 'C') return ([r, theta, z]) => [r * Math.cos(radians(theta)), r * Math.sin(radians(theta)), z];
  throw errorAt(card, 'only SYSTEM=R and SYSTEM=C are supported.');
}
