import { anderson, arcLength, lagrange, lineMesh, newton, problem, solve } from 'pistou/fem';

const space = lagrange(lineMesh({ divisions: 1 }));
const fields = { u: { space } };
const terms = [{ energy: ({ u }) => u.value ** 2 }];
const bar = problem({ fields, terms });

export const calls = {
  'pistou/fem solve': (extra) => solve(bar, extra),
  'pistou/fem arcLength': (extra) => arcLength(bar, extra),
  'pistou/fem newton': (extra) => newton(bar, bar.start, extra),
  'pistou/fem anderson': (extra) => anderson(bar, bar.start, extra),
};
