// Edges and corners held by Nitsche's method (Benzaken et al. 2021, §3.4), and the forms that bound their forces.
import { dot, scale, subtract } from '../../../transforms/math/tensor.js';
import { endRegion, endsOf, facetRegion, type Facet, facetsOf, grouped, type Holders } from './edges.js';
import { normalOf, smallStrains } from './energy.js';
import { bendingMoment, classicalEdgeForce, edgeForce, membraneForce, twist } from './forces.js';
import { jetOf, truncated } from './jets.js';
import { exactJet, naturalTerms, shared } from './manufactured.js';
import { type At, scalarAt, type ShellAt, type ShellOptions, type ShellTerm, vectorAt } from './options.js';
import { moduli } from './penalties.js';
import { heldRotation, jointTerms, rotationOf, secondSide } from './rotations.js';

type Energy = (fields: ShellAt, at: At) => number;
type Target = ((fields: ShellAt, at: At) => number) | undefined;

/** u − û in the components that are held. */
const gaps = (targets: Target[], fields: ShellAt, at: At): number[] =>
  targets.map((target, c) => (target ? fields.u.value[c] - target(fields, at) : 0));

const heldEdge =
  (targets: Target[], force: typeof edgeForce): Energy =>
  (fields, at) => {
    const X = jetOf(at.geometry, 3);
    const e = gaps(targets, fields, at);
    const h = fields.h.value;
    const { membrane, bending } = moduli(at.parameters);
    const C = at.parameters.penalties;
    const across = dot(e, normalOf(X)) ** 2;
    const penalty = (bending * C[0] * across) / h ** 3 + (membrane * (C[3] + C[4]) * (dot(e, e) - across)) / h;
    return penalty / 2 - dot(force(X, jetOf(fields.u, 3), at.parameters, at.normal), e);
  };

/** Each of the two ends that make a corner has half its penalty. */
const heldEnd =
  (targets: Target[], sign: number): Energy =>
  (fields, at) => {
    const X = jetOf(at.geometry, 2);
    const e = gaps(targets, fields, at);
    const penalty =
      moduli(at.parameters).bending * at.parameters.penalties[1] * (dot(e, normalOf(X)) / fields.h.value) ** 2;
    return penalty / 4 - sign * dot(twist(X, jetOf(fields.u, 2), at.parameters, at.normal), e);
  };

// Half the left sides of the trace inequalities (3.15)–(3.19), each times its entry of `penalties`.
const forceTrace: Energy = ({ u, h: { value: h } }, { geometry, parameters, normal }) => {
  const X = jetOf(geometry, 3);
  const U = jetOf(u, 3);
  const C = parameters.penalties;
  const T = edgeForce(X, U, parameters, normal);
  const across = dot(T, normalOf(X));
  const A = membraneForce(smallStrains, truncated(X, 2), truncated(U, 2), parameters, normal);
  const B = subtract(subtract(T, A), scale(across, normalOf(X)));
  const { membrane, bending } = moduli(parameters);
  return ((C[0] * h ** 3 * across ** 2) / bending + (h * (C[3] * dot(B, B) + C[4] * dot(A, A))) / membrane) / 2;
};

/** (a − b)² ≤ 2 a² + 2 b², with equality at a right-angled corner. */
const endTrace: Energy = ({ u, h }, { geometry, parameters, normal }) => {
  const B = twist(jetOf(geometry, 2), jetOf(u, 2), parameters, normal);
  return (parameters.penalties[1] * h.value ** 2 * dot(B, B)) / moduli(parameters).bending;
};

const momentSquare = (moment: number, h: number, { parameters }: At): number =>
  (parameters.penalties[2] * h * moment ** 2) / (2 * moduli(parameters).bending);

const momentTrace: Energy = ({ u, h }, at) =>
  momentSquare(bendingMoment(jetOf(at.geometry, 2), jetOf(u, 2), at.parameters, at.normal), h.value, at);

const jointTrace: Energy = (fields, at) => {
  const { X, U, n } = secondSide(fields, at);
  return momentSquare(bendingMoment(X, U, at.parameters, n), fields.h.other.value, at);
};

/** The values that the components of the displacement and the rotation are held at. */
const targetsOf = (holders: Holders, { exact }: Pick<ShellOptions, 'exact'>): Target[] =>
  holders.map((support, c): Target => {
    if (!support) return undefined;
    if (exact && c < 3) return (fields, at) => exactJet(exact, fields, at, 0)[0][c];
    if (exact) return (fields, at) => rotationOf(jetOf(at.geometry, 1), exactJet(exact, fields, at, 1), at.normal);
    const { displacement = [0, 0, 0], rotation = 0 } = support;
    return c < 3 ? (_, at) => vectorAt(displacement, at)[c] : (_, at) => scalarAt(rotation, at);
  });

/** The terms of supports and joints, those of the trace inequalities, and which of the five penalties they use. */
export function nitscheTerms(
  options: ShellOptions,
  rule: number,
): { terms: ShellTerm[]; traces: ShellTerm[]; wanted: boolean[] } {
  const { space, supports = [], exact, nonlinear = false, method, ersatz } = options;
  const facets = facetsOf(space, supports, method === 'nitsche');
  const ends = method === 'nitsche' ? endsOf(space, facets, supports) : [];
  const inPlace = ({ holders }: { holders: Holders }): boolean => holders.slice(0, 3).some(Boolean);
  const placed = facets.filter(inPlace);
  const corners = ends.filter(inPlace);
  const turned = facets.filter((f) => f.holders[3]);
  const region = (own: Facet[]) => facetRegion(space, own, rule);

  /** For each freedom in a range: 0 if it is free, 1 if it is held at zero, and 2 + k if support k gives its value. */
  const kinds = (holders: Holders, from: number, to: number): number[] =>
    holders.slice(from, to).map((support) => {
      if (!support) return 0;
      const value = from ? support.rotation : support.displacement;
      return value ? 2 + supports.indexOf(support) : 1;
    });
  const energyFor = (own: number[], name: string, make: () => Energy): Energy =>
    own.some((kind) => kind > 1) ? make() : shared(exact, `${name} ${own}`, make);

  const terms: ShellTerm[] = [];
  for (const own of grouped(placed, ({ holders }) => kinds(holders, 0, 3))) {
    const targets = targetsOf(own[0].holders, options);
    const force = ersatz === 'classical' ? classicalEdgeForce : edgeForce;
    const energy = energyFor(kinds(own[0].holders, 0, 3), force.name, () => heldEdge(targets.slice(0, 3), force));
    terms.push({ name: 'held edges', on: region(own), energy });
  }
  for (const own of grouped(corners, ({ holders, sign }) => [kinds(holders, 0, 3), sign])) {
    const [{ holders, sign }] = own;
    const energy = energyFor(kinds(holders, 0, 3), `end ${sign}`, () => heldEnd(targetsOf(holders, options), sign));
    terms.push({ name: 'held corners', on: endRegion(own), energy });
  }
  for (const own of grouped(turned, ({ holders }) => kinds(holders, 3, 4))) {
    const target = targetsOf(own[0].holders, options)[3]!;
    const held: Energy = (fields, at) => heldRotation(fields, at, target(fields, at), nonlinear);
    const energy = energyFor(kinds(own[0].holders, 3, 4), `rotation ${nonlinear}`, () => held);
    terms.push({ name: 'held rotations', on: region(own), energy });
  }
  const joints = jointTerms(options, rule);
  const traces = [
    { on: region(placed), energy: forceTrace },
    ...(corners.length ? [{ on: endRegion(corners), energy: endTrace }] : []),
    { on: region(turned), energy: momentTrace },
    ...joints.map(({ on }) => ({ on, energy: jointTrace })),
  ].filter(({ on }) => on.blocks.length);
  return {
    terms: [...terms, ...joints, ...(exact ? naturalTerms(exact, space, facets, ends, rule) : [])],
    traces,
    wanted: [placed, corners, [...turned, ...joints], placed, placed].map(({ length }) => length > 0),
  };
}
