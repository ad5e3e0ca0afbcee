import * as fem from 'pistou/fem';

const mesh = fem.lineMesh({ divisions: 1 });
const space = fem.lagrange(mesh);
const fields = { u: { space } };
const energy = ({ u }) => u.value ** 2;
const terms = [{ energy }];
const bar = fem.problem({ fields, terms });
const { start } = bar;
const slabs = { mesh, fields: { u: {} }, terms: [], duration: 1, steps: 1 };

export const calls = {
  'pistou/fem problem': (extra) => fem.problem({ fields, terms, ...extra }),
  'pistou/fem problem fields': (extra) => fem.problem({ fields: { u: { space, ...extra } }, terms }),
  'pistou/fem problem terms': (extra) => fem.problem({ fields, terms: [{ energy, ...extra }] }),
  'pistou/fem problem prescribed': (extra) =>
    fem.problem({ fields, terms, prescribed: [{ field: 'u', on: 'left', ...extra }] }),
  'pistou/fem transient': (extra) => fem.transient({ fields, terms, ...extra }),
  'pistou/fem transient fields': (extra) => fem.transient({ fields: { u: { space, order: 1, ...extra } }, terms }),
  'pistou/fem solve': (extra) => fem.solve(bar, extra),
  'pistou/fem arcLength': (extra) => fem.arcLength(bar, extra),
  'pistou/fem newton': (extra) => fem.newton(bar, start, extra),
  'pistou/fem anderson': (extra) => fem.anderson(bar, start, extra),
  'pistou/fem solveSlabs': (extra) => fem.solveSlabs({ ...slabs, ...extra }),
  'pistou/fem solveSlabs fields': (extra) => fem.solveSlabs({ ...slabs, fields: { u: extra } }),
  'pistou/fem modes': (extra) => fem.modes(bar, start, { mass: energy, ...extra }),
  'pistou/fem checkJacobian': (extra) => fem.checkJacobian(bar, start, extra),
  'pistou/fem integrate': (extra) => fem.integrate(bar, start, energy, extra),
  'pistou/fem sample': (extra) => fem.sample(bar, start, energy, extra),
  'pistou/fem reaction': (extra) => fem.reaction(bar, start, { field: 'u', ...extra }),
  'pistou/fem view': (extra) => fem.view(bar, start, [{ values: energy, ...extra }]),
  'pistou/fem interpolate': (extra) => fem.interpolate(space, 1, () => 0, extra),
  'pistou/fem useCheckpoint': (extra) => fem.useCheckpoint('unused', extra),
};
