// A thin ring in five formulations (Nguyen, Hiemstra and Schillinger 2021). The domain is the angle θ, so the circle is
// exact. Its radius and mass per length are 1.
import { dot } from 'pistou';
import type { Field, Point, Term, VectorAt } from 'pistou/fem';
import { segment, splineDomain, splines } from 'pistou/splines';

export const EA = 1.2e6;
export const EI = 0.225;

export type Fields = Record<string, Field & { components: number }>;
export type FieldsAt = Record<string, VectorAt>;
type Strain = (fields: FieldsAt, at: Point) => number;

const along = ({ x: [theta] }: Point): number[] => [-Math.sin(theta), Math.cos(theta)];
const outward = ({ x: [theta] }: Point): number[] => [Math.cos(theta), Math.sin(theta)];
const membrane: Strain = ({ u }, at) => dot(along(at), u.d(0));
const bending: Strain = ({ u }, at) => -dot(outward(at), u.d(0, 0)) - dot(along(at), u.d(0));

export const kinetic = ({ u }: FieldsAt): number => 0.5 * dot(u.value, u.value);

const squared =
  (stiffness: number, strain: Strain): Strain =>
  (fields, at) =>
    0.5 * stiffness * strain(fields, at) ** 2;

/** Stationary where the named field is the strain's L² projection. Left uncondensed, the matrix stays sparse. */
const projected =
  (stiffness: number, strain: Strain, name: string): Strain =>
  (fields, at) => {
    const [assumed] = fields[name].value;
    return stiffness * assumed * (strain(fields, at) - 0.5 * assumed);
  };

/** Interpolating ∫ε at Greville points is keeping the mean of ε between each two, by a piecewise constant multiplier. */
const gap: Strain = (fields, at) => {
  const [assumed] = fields.stretch.value;
  const [multiplier] = fields.multiplier.value;
  return EA * (0.5 * assumed ** 2 + multiplier * (membrane(fields, at) - assumed));
};

const energies: Record<string, Strain[]> = {
  full: [squared(EA, membrane), squared(EI, bending)],
  reduced: [squared(EA, membrane), squared(EI, bending)],
  'b-bar': [projected(EA, membrane, 'stretch'), squared(EI, bending)],
  dsg: [gap, squared(EI, bending)],
  hr: [projected(EA, membrane, 'stretch'), projected(EI, bending, 'curvature')],
};
export const formulations = Object.keys(energies);

export interface Ring {
  fields: Fields;
  terms: (Term<Fields> & { energy: Strain })[];
}

export function ring(formulation: string, p: number, elements: number): Ring {
  const open = (degree: number): number[] =>
    Array.from({ length: elements + 2 * degree + 1 }, (_, k) => Math.min(1, Math.max(0, (k - degree) / elements)));
  const knots = open(p);
  const greville = knots.slice(p + 1).map((_, i) => knots.slice(i + 1, i + p + 1).reduce((a, b) => a + b) / p);
  const dsg = formulation === 'dsg';
  const domain = splineDomain(segment([0], [2 * Math.PI]), { elements, breaks: [dsg ? greville : []] });
  const fields: Fields = {
    u: { space: splines(domain, { degree: p, knots: [knots], periodic: true }), components: 2 },
  };
  const lower = { space: splines(domain, { degree: p - 1, knots: [open(p - 1)], periodic: !dsg }), components: 1 };
  if (formulation !== 'full' && formulation !== 'reduced') fields.stretch = lower;
  if (formulation === 'hr') fields.curvature = lower;
  if (dsg) fields.multiplier = { space: splines(domain, { degree: 0, knots: [greville] }), components: 1 };

  // A rule of degree 2p has p + 1 Gauss points, and one of 2p − 1 has p.
  const rule = formulation === 'reduced' || formulation === 'b-bar' ? 2 * p - 1 : 2 * p;
  const [stretching, flexing] = energies[formulation];
  return {
    fields,
    terms: [
      { energy: stretching, rule },
      { energy: flexing, rule: 2 * p },
    ],
  };
}
