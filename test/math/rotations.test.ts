import { describe, expect, it } from 'vitest';
import * as p from 'pistou';
import { directional, expectDigits, modes } from './checks.js';
import { big, bigExpm, differences, stencil } from './precise.js';

const axis = [2 / 7, -3 / 7, 6 / 7];
const v = [0.5, 0.7, -0.4];
const angles = [0, 1e-170, 1e-8, 0.01, 0.97, 0.99, 0.999999, 1.000001, 1.999999, 2.000001, 3.1];
const zero = big(0);
const bigSkew = ([x, y, z]) => [
  [zero, z.neg(), y],
  [z, zero, x.neg()],
  [y.neg(), x, zero],
];

/** exp [[W, I], [0, 0]] = [[R, T], [0, I]] */
function blocks(theta) {
  const top = bigSkew(theta).map((row, i) => [...row, ...[0, 1, 2].map((j) => big(Number(i === j)))]);
  return bigExpm([...top, ...top.map((row) => row.map(() => zero))]).slice(0, 3);
}
const cases = angles.map((angle) => {
  const theta = p.scale(angle, axis);
  const values = stencil(theta, v).map(blocks);
  const block = (first) => differences(values.map((rows) => rows.map((row) => row.slice(first, first + 3))));
  return { theta, R: block(0), T: block(3) };
});

describe.each(modes)('%s', (mode) => {
  const check = (f, expected) =>
    directional(f, 4, mode).forEach((derivative, order) => {
      for (const one of cases)
        expectDigits(derivative(one.theta, v), expected(one)[order], order > 2 ? 1e-12 : 1e-14, `${one.theta}`, 1);
    });

  it('turns vectors into matrices, directly and through quaternions', () => {
    check(p.rotationFromVector, ({ R }) => R);
    check(
      (theta) => p.rotationFromQuaternion(p.quaternionFromVector(theta)),
      ({ R }) => R,
    );
  });

  it('turns matrices back', () => {
    const still = [0, 0, 0];
    check(
      (theta) => p.vectorFromRotation(p.rotationFromVector(theta)),
      ({ theta }) => [theta, v, still, still, still],
    );
  });

  it('has the tangent map and its inverse', () => {
    check(p.rotationTangent, ({ T }) => T);
    const none = p.scale(0, p.identity(3));
    check(
      (theta) => p.matmul(p.rotationTangentInverse(theta), p.rotationTangent(theta)),
      () => [p.identity(3), none, none, none, none],
    );
    const theta = p.scale(2.5, axis);
    const spin = p.matmul(p.jvp(p.rotationFromVector, { mode })(v, theta), p.transpose(p.rotationFromVector(theta)));
    expectDigits(p.axial(spin), p.matvec(p.rotationTangent(theta), v), 1e-14);
  });
});

it('recovers a rotation up to a half turn, about any axis', () => {
  for (const direction of [axis, [-1, 0, 0], [0, 1, 0], [0.6, -0.8, 0], [6 / 7, 2 / 7, 3 / 7]]) {
    for (const angle of [1e-200, 1e-9, 2, Math.PI - 1e-12]) {
      const theta = p.scale(angle, direction);
      expectDigits(p.vectorFromRotation(p.rotationFromVector(theta)), theta, 1e-15);
      const q = [Math.cos(angle / 2), ...p.scale(Math.sin(angle / 2), direction)];
      expectDigits(p.quaternionFromRotation(p.rotationFromVector(theta)), q, 1e-15);
    }
    const half = p.vectorFromRotation(p.subtract(p.scale(2, p.outer(direction, direction)), p.identity(3)));
    expectDigits(Math.abs(p.dot(half, direction)), Math.PI, 1e-15);
  }
});

it('multiplies quaternions as their matrices, at any length', () => {
  const a = [1, 2, 3, 4];
  const b = [-2, 1, 5, 3];
  const R = p.rotationFromQuaternion;
  expect(p.quaternionProduct([0, 1, 0, 0], [0, 0, 1, 0])).toEqual([0, 0, 0, 1]);
  expect(R(p.quaternionProduct(a, b))).toEqual(p.matmul(R(a), R(b)));
  expect(R(p.quaternionConjugate(a))).toEqual(p.transpose(R(a)));
  expect(() => R([1, 2, 3])).toThrow(/needs a vector of 4/);
});
