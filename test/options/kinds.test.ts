import { expect, test } from 'vitest';
import { InputError } from 'pistou';
import { integrate, lagrange, lineMesh, probe, problem, solve, withGroup } from 'pistou/fem';

const mesh = lineMesh({ divisions: 2 });
const space = lagrange(mesh);
const energy = ({ u }) => u.value ** 2 - u.value;
const terms = [{ energy }];
const bar = problem({ fields: { u: { space } }, terms });

test.each([
  ['a model for its problem', () => solve({ problem: bar }), 'Give its .problem'],
  ['a definition for a problem', () => solve({ fields: { u: { space } }, terms }), 'problem(…)'],
  ['a solution for its state', () => probe(bar, solve(bar), [0], energy), 'Give its .state'],
  ['a mesh for a space', () => problem({ fields: { u: { space: mesh } }, terms }), 'lagrange(mesh)'],
  ['a field without a space', () => problem({ fields: { u: { space }, c: {} }, terms }), '"fields.c.space" is missing'],
  ['a group for a place', () => integrate(bar, bar.start, energy, 'left'), '{ on, '],
  ['a number for options', () => solve(bar, 5), 'The options of solve must be a record'],
  ['text for a number', () => solve(bar, { load: '2' }), '"load" must be a finite number, not "2"'],
  [
    'a misspelt field',
    () => problem({ fields: { u: { space } }, terms, prescribed: [{ field: 'U', on: 'left' }] }),
    /^Unknown field "U"/,
  ],
])('%s is refused, and the right kind named', (_, call, message) => {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
});

test('a term may stand for its place', () => {
  expect(integrate(bar, bar.start, (_, { x }) => x[0], { on: 'right', energy })).toBe(1);
});

test('a field has no unknowns where its basis functions vanish at all points of its terms', () => {
  const own = lagrange(withGroup(mesh, 'middle', { nodes: ([x]) => x === 0.5 }));
  const held = problem({
    fields: { u: { space: own }, l: { space: own } },
    terms: [
      { energy: ({ u }) => u.grad[0] ** 2 / 2 - u.value },
      { on: 'middle', energy: ({ u, l }) => l.value * u.value },
    ],
  });
  // The multiplier carries the whole load, 1 per length.
  expect([...solve(held).state.fields.l]).toEqual([0, expect.closeTo(1, 12), 0]);
});
