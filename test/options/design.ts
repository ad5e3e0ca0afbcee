import { checkGradient, design, freeForm, meshExtension, optimise } from 'pistou/design';
import { lagrange, problem, rectangleMesh } from 'pistou/fem';

const space = lagrange(rectangleMesh({ divisions: 1 }));
const spring = problem({
  fields: { u: { space } },
  parameters: { k: 1 },
  terms: [{ energy: ({ u }, { parameters }) => parameters.k * u.value ** 2 - u.value }],
});
const integral = ({ u }) => u.value;
const objective = ({ u }) => u;
const sized = (extra) =>
  design(spring, { variables: { parameters: { k: 1 } }, quantities: { u: { integral } }, objective, ...extra });

export const calls = {
  'pistou/design design': sized,
  'pistou/design design quantities': (extra) => sized({ quantities: { u: { integral, ...extra } } }),
  'pistou/design design constraints': (extra) => sized({ constraints: { u: { of: objective, max: 1, ...extra } } }),
  'pistou/design design solve': (extra) => sized({ solve: [extra] }),
  'pistou/design design evaluate': (extra) => sized().evaluate(undefined, extra),
  'pistou/design design gradients': (extra) => sized().evaluate().gradients(extra),
  'pistou/design checkGradient': (extra) => checkGradient(sized(), extra),
  'pistou/design optimise': (extra) => optimise(sized(), extra),
  'pistou/design freeForm': (extra) => freeForm(space, extra),
  'pistou/design meshExtension': (extra) => meshExtension(space, { moving: 'top', ...extra }),
};
