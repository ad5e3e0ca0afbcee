import { checkDerivatives, solveLocal } from '../../src/index.js';

export const calls = {
  'pistou checkDerivatives': (extra) => checkDerivatives((x) => x * x, [1], extra),
  'pistou solveLocal': (extra) => solveLocal((y) => y - 1, 0, extra),
};
