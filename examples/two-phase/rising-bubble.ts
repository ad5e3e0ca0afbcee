import { rectangleMesh, study } from 'pistou/fem';
import { twoPhaseFlow } from 'pistou/physics';
import { fluids, slabsFor } from './_bubble.js';

export default study({
  description: 'A bubble rises in a column of liquid, on space-time slabs: the first case of Hysing et al.',
  parameters: { cells: 40, time: 3, dt: 0, cell: 'prism', surfaceTension: 24.5, gravity: 0.98 },
  choices: { cell: ['prism', 'simplex'] },
  run({ cells, time, dt, cell, surfaceTension, gravity }, host) {
    const times: number[] = [];
    const velocity: number[] = [];
    const circularity: number[] = [];
    for (const [name, y] of Object.entries({ 'rise velocity': velocity, circularity }))
      host.curve({ title: `The ${name}`, x: { label: 'time' }, y: { label: name }, series: [{ name, x: times, y }] });

    const end = twoPhaseFlow({
      mesh: rectangleMesh({ divisions: [cells, 2 * cells], size: [1, 2], cell: 'tri' }),
      ...fluids,
      levelSet: ([x, y]) => Math.hypot(x - 0.5, y - 0.5) - 0.25,
      surfaceTension,
      gravity: [0, -gravity],
      supports: [{ on: 'left', symmetry: true }, { on: 'right', symmetry: true }, { on: 'bottom' }, { on: 'top' }],
      cell: cell as 'prism' | 'simplex',
      duration: time,
      steps: slabsFor({ cells, time, dt }),
      onStep(state) {
        times.push(state.time);
        velocity.push(state.meanVelocity[1]);
        circularity.push((2 * Math.sqrt(Math.PI * state.volume)) / state.surface);
        host.show(() => state);
      },
    });
    return {
      centroid: end.centroid[1],
      peakVelocity: Math.max(...velocity),
      leastCircularity: Math.min(...circularity),
      areaDrift: end.volume / end.dueVolume - 1,
      areaCorrected: end.corrected / end.dueVolume,
    };
  },
});
