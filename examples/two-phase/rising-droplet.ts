import { InputError } from 'pistou';
import { boxMesh, study } from 'pistou/fem';
import { twoPhaseFlow } from 'pistou/physics';
import { fluids, slabsFor } from './_bubble.js';

export default study({
  description:
    'A droplet rises in a closed box, on pentatopes: the case of Adelsberger et al., in a quarter of the box.',
  parameters: { cells: 20, time: 0.1, dt: 0.05, cell: 'simplex', surfaceTension: 24.5, gravity: 0.98 },
  choices: { cell: ['prism', 'simplex'] },
  run({ cells, time, dt, cell, surfaceTension, gravity }, host) {
    if (cells % 2) throw new InputError(`The number of cells across the whole box must be even, not ${cells}.`);
    const x: number[] = [0];
    const y: number[] = [0];
    const name = 'rise velocity';
    host.curve({ title: `The ${name}`, x: { label: 'time' }, y: { label: name }, series: [{ name, x, y }] });

    const end = twoPhaseFlow({
      mesh: boxMesh({ divisions: [cells / 2, 2 * cells, cells / 2], size: [0.5, 2, 0.5], cell: 'tet' }),
      ...fluids,
      levelSet: ([x, y, z]) => Math.hypot(x - 0.5, y - 0.5, z - 0.5) - 0.25,
      surfaceTension,
      gravity: [0, -gravity, 0],
      supports: [
        ...['right', 'front'].map((on) => ({ on, symmetry: true })),
        ...['left', 'back', 'bottom', 'top'].map((on) => ({ on })),
      ],
      cell: cell as 'prism' | 'simplex',
      duration: time,
      steps: slabsFor({ cells, time, dt }),
      onStep(state) {
        x.push(state.time);
        y.push(state.meanVelocity[1]);
        host.show(() => state);
      },
    });
    return { centroid: end.centroid[1], velocity: end.meanVelocity[1], volumeCorrected: end.corrected / end.dueVolume };
  },
});
