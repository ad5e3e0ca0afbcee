import { expect, test } from 'vitest';
import {
  bilayerSection,
  circularSection,
  rectangularSection,
  resultants,
  section,
  type Section,
} from '../../laws/index.js';
import { audit } from '../../src/materials/audit/audit.js';

const strain = [0.01, -0.02, 0.03];
const curvature = [0.2, 0.1, -0.3];

test('equal layers are a homogeneous circle', () => {
  const layers = { ...bilayerSection.parameters, E0: 3, E1: 3, radius: 2, ratio: 0.3, angle: 1 };
  const whole = { ...circularSection.parameters, E: 3, nu: 0.5, radius: 2 };
  expect(bilayerSection.energy(strain, curvature, layers)).toBeCloseTo(
    circularSection.energy(strain, curvature, whole),
    12,
  );
});

test('the resultants of a bilayer are sums over its fibres', () => {
  const p = { ...bilayerSection.parameters, ratio: 0.35, angle: 0.7, eigenstrain0: 0.05, eigenstrain1: -0.01 };
  const n = 1500;
  const sums = [0, 0, 0];
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++) {
      const y = (2 * i + 1) / n - 1;
      const z = (2 * j + 1) / n - 1;
      if (y * y + z * z > 1) continue;
      const lower = z * Math.cos(p.angle) - y * Math.sin(p.angle) < 2 * p.ratio - 1;
      const stretch = strain[0] + curvature[1] * z - curvature[2] * y - (lower ? p.eigenstrain0 : p.eigenstrain1);
      const force = ((lower ? p.E0 : p.E1) * stretch * 4) / n ** 2;
      sums[0] += force;
      sums[1] += force * z;
      sums[2] -= force * y;
    }
  const { force, moment } = resultants(bilayerSection, strain, curvature, p);
  [force[0], moment[1], moment[2]].forEach((value, k) => expect(value / sums[k]).toBeCloseTo(1, 3));
});

// Timoshenko and Goodier's table of J / (a b³)
test.each([
  [1, 0.1406],
  [2, 0.229],
  [10, 0.312],
])('the torsion constant of a rectangle with sides %d to 1', (a, factor) => {
  for (const sides of [
    { width: a, height: 1 },
    { width: 1, height: a },
  ]) {
    const p = { ...rectangularSection.parameters, E: 2, nu: 0, ...sides };
    expect(resultants(rectangularSection, [0, 0, 0], [1, 0, 0], p).moment[0] / a).toBeCloseTo(factor, 3);
  }
});

test('the audit finds a shortcut at rest, and warns of a missing stiffness', () => {
  const energy = (e: number[], k: number[]) => [...e, ...k].reduce((sum, x) => sum + x * x, 0);
  const audited = (own: Section['energy']) => audit(section({ parameters: { c: 1 }, energy: own }));
  const shortcut = audited((e, k) => (k[0] === 0 ? energy(e, [0, k[1], k[2]]) : energy(e, k)));
  expect(shortcut.checks.filter(({ ok }) => !ok).map(({ name }) => name)).toEqual(['derivatives']);
  expect(audited((e, k) => energy([e[0]], k))).toMatchObject({ ok: true, warnings: [expect.stringMatching(/rest/)] });
});
