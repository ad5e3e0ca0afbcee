import { expect, test } from 'vitest';
import { toTypeScript } from '../../transforms/emit/readable/typescript.js';
import { differentiatedRoutine } from '../../transforms/routines.js';

function f(x) {
  const area = x[0] * x[1];
  const height = Math.sin(x[2]);
  const sink = -area * height;
  const double = 2 * x[0];
  // The derivatives by `growth` and `span` are values too, and so is that of `height`.
  const growth = Math.exp(x[0]);
  const span = x[0] + x[1];
  const total = sink * sink + growth * (x[1] + x[2]) + span * Math.cos(x[2]) + 3 * double;
  return total;
}

test.each(['tangent', 'vector', 'adjoint'])('in %s mode, values keep their names and take no others', (mode) => {
  const code = toTypeScript(differentiatedRoutine(f, 'f', mode, 0, [[1, 2, 3]]));
  const declared = Object.fromEntries([...code.matchAll(/^ {2}const (\w+) = (.*);/gm)].map((line) => line.slice(1)));
  expect(declared).toMatchObject({
    area: 'x[0] * x[1]',
    height: 'Math.sin(x[2])',
    sink: '-area * height',
    double_: '2 * x[0]',
    growth: 'Math.exp(x[0])',
    span: 'x[0] + x[1]',
    total: expect.stringContaining('sink * sink'),
  });
  const derivatives = Object.keys(declared).filter((name) => /_[bd]\d*$/.test(name));
  expect(derivatives).toContain(mode === 'tangent' ? 'sink_d' : 'sink_b');
  for (const name of derivatives) expect(['x[1] + x[2]', 'Math.cos(x[2])']).not.toContain(declared[name]);
});
