// The rigid obstacle of `solid`: a half-space or a ball.
import { InputError } from '../../../transforms/errors.js';
import { dot, norm, subtract } from '../../../transforms/math/tensor.js';

type Distance = (x: number[]) => number;

function halfSpace(numbers: number[], dimension: number): Distance {
  const point = numbers.slice(0, dimension);
  const normal = numbers.slice(dimension);
  if (normal.length !== dimension || !normal.some(Boolean))
    throw new InputError(`"plane" must be a point and then the normal out of the obstacle: ${2 * dimension} numbers.`);
  return (x) => dot(subtract(x, point), normal) / norm(normal);
}

function ball(numbers: number[], dimension: number): Distance {
  const centre = numbers.slice(0, dimension);
  const radius = numbers[dimension];
  if (numbers.length !== dimension + 1 || !(radius > 0))
    throw new InputError(`"sphere" must be a centre and then a positive radius: ${dimension + 1} numbers.`);
  return (x) => norm(subtract(x, centre)) - radius;
}

export function obstacle(plane: number[], sphere: number[], dimension: number): Distance {
  if (!plane.length === !sphere.length) throw new InputError('Contact needs one obstacle: set "plane" or "sphere".');
  return plane.length ? halfSpace(plane, dimension) : ball(sphere, dimension);
}
