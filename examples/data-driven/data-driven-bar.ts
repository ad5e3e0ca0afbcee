import { study } from 'pistou/fem';
import { solveByEnumeration, solveOnManifold, truss } from 'pistou/physics';

export default study({
  description: 'One bar under tension, solved on the manifold e = s and from 101 pairs on it (Gebhardt et al., §4.1).',
  parameters: { load: 20, weight: 1 },
  run({ load, weight }, host) {
    const bar = truss({
      mesh: {
        nodes: [
          [0, 0],
          [1, 0],
        ],
        elements: [[0, 1]],
      },
      supports: [{ on: [0] }, { on: [1], y: 0 }],
      loads: [{ on: [1], force: [load, 0] }],
    });
    const smooth = solveOnManifold(bar, ([e], [s]) => [s - e], { weight });
    host.show(smooth.view);

    const values = Array.from({ length: 101 }, (_, k) => (k - 50) / 5);
    const { rows, cost, trials } = solveByEnumeration(bar, { strain: values, stress: values }, { weight });
    const series = [...new Set(trials.map(({ start }) => start))].map((name) => {
      const own = trials.filter(({ start, cost }) => start === name && cost < Infinity);
      return {
        name,
        x: own.map(({ rows }) => values[rows[0]]),
        y: own.map(({ cost }) => cost),
        style: 'points' as const,
      };
    });
    host.curve({
      title: 'Cost of each pair',
      x: { label: 'strain of the pair' },
      y: { label: 'cost', log: true },
      series,
    });
    return {
      q: smooth.positions[1][0],
      strain: smooth.strain[0][0],
      iterations: smooth.iterations,
      pair: values[rows[0]],
      cost,
    };
  },
});
