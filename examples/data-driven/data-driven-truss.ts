import { study } from 'pistou/fem';
import { fitManifold, readData, solveNearest, solveOnManifold, truss } from 'pistou/physics';

/** A softening material in MPa, with a scatter of ±10 MPa. */
function madeUp(): { strain: number[][]; stress: number[][] } {
  const strain = Array.from({ length: 2001 }, (_, k) => [(k - 1000) * 4e-6]);
  return { strain, stress: strain.map(([e], k) => [300 * Math.tanh(e / 0.004) + 10 * Math.sin(k * k)]) };
}

export default study({
  description: 'A cantilever truss solved from raw strain–stress data, and on a manifold fitted to them (N, mm, MPa).',
  parameters: { data: '', force: 2000, bays: 8, area: 100, averaged: 0.05 },
  run({ data: file, force, bays, area, averaged }, host) {
    const nodes = Array.from({ length: 2 * bays + 2 }, (_, k) => [500 * (k >> 1), 500 * (k % 2)]);
    const tip = nodes.length - 1;
    const cantilever = truss({
      mesh: {
        nodes,
        elements: nodes.slice(2).flatMap((_, k) => [
          [k, k + 2],
          [k + 1, k + 2],
        ]),
      },
      area,
      supports: [{ on: [0, 1] }],
      loads: [{ on: [tip], force: [0, -force] }],
    });
    const data = file ? readData(file, { unit: 'MPa' }) : madeUp();
    const raw = solveNearest(cantilever, data, { neighbours: Math.ceil(averaged * data.strain.length) || 1 });
    host.show(raw.view);

    const fit = fitManifold(data, ([e], [s], { a, b, c }) => [s - (a * e + b * e ** 2 + c * e ** 3)], {
      a: 1,
      b: 1,
      c: 1,
    });
    const smooth = solveOnManifold(cantilever, fit.manifold);

    const x = data.strain.flat();
    const y = data.stress.flat();
    const misfit = fit.residuals.flat();
    const axes = { x: { label: 'strain' }, y: { label: 'stress (MPa)' } };
    host.curve({
      title: 'Data',
      ...axes,
      series: [
        { name: 'measured', x, y, style: 'points' },
        { name: 'fitted', x, y: y.map((s, row) => s - misfit[row]) },
        { name: 'bars', x: raw.strain.flat(), y: raw.stress.flat(), style: 'points' },
      ],
    });
    host.curve({
      title: 'Residual of the fit',
      ...axes,
      series: [{ name: 'residual', x, y: misfit, style: 'points' }],
    });
    return {
      tipFromData: raw.displacements[tip],
      tipOnManifold: smooth.displacements[tip],
      fitted: fit.parameters,
      rms: fit.rms,
    };
  },
});
