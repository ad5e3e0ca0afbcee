import { InputError } from 'pistou';
import { study } from 'pistou/fem';
import { twoPhaseFlow } from 'pistou/physics';
import { filling, HEIGHT } from './_step.js';

export default study({
  description: 'Melt drives the air from a cavity with a step. Near its front, each slab has several layers in time.',
  parameters: { cells: 10, speed: 0.5, time: 0.8, dt: 0.01, layers: 5 },
  run({ cells, speed, time, dt, layers }, host) {
    if (!(speed > 0 && dt > 0 && time > 0)) throw new InputError('The speed, the time and dt must be positive.');
    const x: number[] = [];
    const y: number[] = [];
    host.curve({ title: 'Filling', x: { label: 'time' }, y: { label: 'area' }, series: [{ name: 'melt', x, y }] });
    const end = twoPhaseFlow({
      ...filling(cells, speed),
      layers: layers === 1 ? undefined : layers,
      duration: time,
      steps: Math.ceil(time / dt - 1e-9),
      onStep(state) {
        x.push(state.time);
        y.push(state.volume);
        host.show(() => state);
      },
    });
    return {
      area: end.volume,
      entered: speed * HEIGHT * time,
      areaCorrected: end.corrected / end.volume,
      centroid: end.centroid,
      slabs: end.step,
    };
  },
});
