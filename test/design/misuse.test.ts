import { InputError, SolveError } from 'pistou';
import { checkGradient, design, netOf } from 'pistou/design';
import { lagrange, lineMesh, problem } from 'pistou/fem';
import { constrained, interfaceRegion, multipatch, segment, splineDomain, splines } from 'pistou/splines';
import { expect, test } from 'vitest';
import { fromTriplets } from '../../src/linalg/sparse.js';

const line = lagrange(lineMesh({ divisions: 2 }));
const energy = ({ u }, { parameters: { k }, load }) => 0.5 * k * u.value ** 2 - load * u.value;
const spring = (more = {}, field = {}) =>
  problem({
    fields: { u: { space: line, ...field } },
    parameters: { k: 1, list: [1, 2] },
    terms: [{ energy }],
    ...more,
  });
const usual = {
  variables: { parameters: { k: 1 } },
  quantities: { u: { integral: ({ u }) => u.value } },
  objective: ({ u }) => u,
};

test.each([
  [{ variable: 1 }, /Unknown key of a design "variable"/],
  [{ variables: { k: 1 } }, /Unknown thing to change "k"/],
  [{ variables: { parameters: { c: 1 } } }, /Unknown parameter "c"/],
  [{ variables: { parameters: { list: [1] } } }, /1 entries for parameters.list, not 2/],
  [{ variables: { points: [0, 1] } }, /2 numbers for the points, not 3/],
  [{ variables: { fields: { v: [0, 1, 2] } } }, /Unknown field "v"/],
  [{ variables: { weights: [1, 1, 1] } }, /Only a rational geometry/],
  [{ variables: { offsets: [0] } }, /"morph"/],
  [{ quantities: { u: { on: 'left' } } }, /exactly one of/],
  [{ quantities: { u: { value: () => 1, on: 'left' } } }, /Unknown key/],
  [{ solve: { parameters: { k: 2 } } }, /both changed by the design and stepped/],
  [{ objective: ({ v }) => v }, /objective must return a number/],
])('refuses %j', (change, message) => {
  const run = () => design(spring(), { ...usual, ...change }).evaluate();
  expect(run).toThrow(message);
  expect(run).toThrow(InputError);
});

test('names the right kind of argument', () => {
  expect(() => design([spring(), spring()], usual)).toThrow(/one problem, not a list.*stages/);
  expect(() => design({ problem: spring() }, usual)).toThrow(/must be a problem.*Give its .problem/);
  expect(() => checkGradient(spring())).toThrow(/must be a design/);
  expect(() => netOf(lineMesh({ divisions: 1 }))).toThrow(/lagrange\(mesh\)/);
  expect(() => design(spring(), usual).evaluate().gradients('direct')).toThrow(/must be a record/);
});

test('refuses an incremental field', () => {
  expect(() => design(spring({}, { incremental: true }), usual)).toThrow(/"u" is incremental/);
});

test('refuses to move a geometry under constraints or interfaces that may depend on it', () => {
  const domain = splineDomain(multipatch([segment([0], [1]), segment([1], [2])]), { glue: false });
  const space = splines(domain, { degree: 1 });
  const tied = spring({}, { space: constrained(space, fromTriplets(1, 4, [0, 0], [1, 2], [1, -1])) });
  const joint = { on: interfaceRegion(domain, undefined, 2), energy: ({ u }) => (u.value - u.other.value) ** 2 };
  const coupled = spring({ terms: [{ energy }, joint] }, { space });
  const moving = { ...usual, variables: 1, changes: (L) => ({ points: [0, L, L, 2 * L] }) };
  for (const [body, name] of [
    [tied, 'u'],
    [coupled, 'interfaces'],
  ]) {
    expect(() => design(body, moving)).toThrow(`parametric: ['${name}']`);
    expect(
      design(body, { ...moving, parametric: [name] })
        .evaluate()
        .gradients().objective,
    ).toBeCloseTo(2, 12);
    expect(design(body, usual).evaluate().gradients().objective.parameters.k).toBeCloseTo(-2, 12);
  }
});

test('names an inverted element', () => {
  const study = design(spring(), { ...usual, variables: { points: netOf(line).points } });
  expect(() => study.evaluate({ points: [[0], [1.2], [1]] })).toThrow(/inverts element/);
});

test('reports a singular tangent in place of a gradient', () => {
  // The first Newton step ends where the spring has gone slack.
  const slack = spring({
    terms: [{ weak: ({ u }, { u: v }, { parameters }) => (u.value < 0.9 ? u.value - parameters.k : 0) * v.value }],
  });
  const evaluation = design(slack, usual).evaluate();
  expect(() => evaluation.gradients()).toThrow(/no gradient, as the tangent at load 1 is singular/);
});

test('reports a slope that is not finite', () => {
  const quantities = { u: { integral: (_, { parameters }) => Math.sqrt(parameters.k - 1) } };
  const evaluation = design(spring(), { ...usual, quantities }).evaluate();
  expect(() => evaluation.gradients()).toThrow(SolveError);
});
