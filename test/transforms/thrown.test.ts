import { expect, test } from 'vitest';
import { dot, identity } from 'pistou';
import { traceNumbers } from '../../transforms/frontend/trace.js';
import { walk } from '../../transforms/ir/node.js';

test('a thrown template is filled in with what is known at compile time', () => {
  expect(() => traceNumbers((x) => dot(x, x.grad), 2, 1)).toThrow('dot needs a vector, not undefined.');
  expect(() => traceNumbers((x) => dot(x, identity(2)), 2, 1)).toThrow('dot needs a vector, not a 2×2 matrix.');
  expect(() => traceNumbers((x) => dot(x, [1, 2, 3]), 2, 1)).toThrow('dot needs a vector of 2, not a vector of 3.');
});

test('only a number that run time decides leaves a gap', () => {
  const limit = 3;
  const { fn } = traceNumbers(
    ([x]) => {
      if (x > limit) throw new Error('The stretch ' + x + ` is over ${limit}.`);
      return x;
    },
    1,
    1,
  );
  const messages = [];
  walk(fn.body, ({ failure }) => {
    if (failure) messages.push(failure.message);
  });
  expect(messages).toEqual(['The stretch … is over 3.']);
});
