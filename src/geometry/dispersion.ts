// Rules for C¹ quadratic splines that are exact for cubics and overshoot ∫x⁴ by 1/180. They keep the stiffness exact and
// cancel the leading dispersion error, which raises the order of eigenvalues from 4 to 6 (Deng, Bartoň, Puzyrev and Calo).
import { InputError } from '../../transforms/errors.js';
import * as is from '../../transforms/schema.js';
import { gauss, type Quadrature, tensorRule } from './quadrature.js';

const line = (nodes: number[], weights: number[]): Quadrature => ({ points: nodes.map((x) => [x]), weights });

/** a A + (1 − a) B */
const blended = (a: number, A: Quadrature, B: Quadrature): Quadrature => ({
  points: [...A.points, ...B.points],
  weights: [...A.weights.map((w) => a * w), ...B.weights.map((w) => (1 - a) * w)],
});

const lobatto3 = line([0, 0.5, 1], [1 / 6, 2 / 3, 1 / 6]);
const root51 = Math.sqrt(51);
const root266 = Math.sqrt(266);

/** G2.5, eq. 3.15 */
const endPoint = line(
  [(9 - root51) / 30, (9 + root51) / 30, 1],
  [(79 + 12 * (9 - root51)) / 442, (295 - 12 * (9 - root51)) / 442, 2 / 13],
);

const rules = {
  'end-point': endPoint,
  'start-point': { ...endPoint, points: endPoint.points.map(([x]) => [1 - x]) },
  'gauss3-gauss2': blended(2, gauss(3), gauss(2)),
  'gauss3-lobatto3': blended(1 / 3, gauss(3), lobatto3),
  'gauss2-lobatto3': blended(1 / 5, gauss(2), lobatto3),
};

/** A `rule` for a term on lines, quadrilaterals or hexahedra. With constant coefficients all give the same matrices. */
export function dispersionRule(name: keyof typeof rules = 'end-point'): (shape: string) => Quadrature {
  is.check(is.choice('rule', Object.keys(rules)), name, 'The name of a dispersion rule');
  return (shape) => {
    const dimension = ['point', 'line', 'quad', 'hex'].indexOf(shape);
    if (dimension < 0) throw new InputError(`A dispersion rule needs tensor-product cells, not the shape "${shape}".`);
    return tensorRule(new Array<Quadrature>(dimension).fill(rules[name]));
  };
}

/**
 * NQ2, eqs. 3.9–3.12, for a cell in a row of equal ones. On a cubic it errs by (f(1) − f(0))/√42, which cancels between
 * neighbours. A further node takes up the remainder in the first cell and in the last; the paper's own closure with
 * G2.5 leaves it, and is of first order.
 */
export function twoPointRule(first: boolean, last: boolean): Quadrature {
  const nodes = [0.5 - Math.sqrt((33 - 2 * root266) / 3) / 10, 0.5 + Math.sqrt((33 + 2 * root266) / 3) / 10];
  const ends = [...(first ? [0] : []), ...(last ? [1] : [])];
  return line(
    [...nodes, ...ends],
    [0.5 + 2 / root266, 0.5 - 2 / root266, ...ends.map((x) => (1 - 2 * x) / Math.sqrt(42))],
  );
}
