import { InputError } from 'pistou';
import { solve, study } from 'pistou/fem';
import { strouhal } from 'pistou/physics';
import { channel, coefficients, DIAMETER } from './_channel.js';

export default study({
  description: 'Vortices shed by a cylinder in a channel, by the θ-scheme: case 2D-2 of Schäfer and Turek.',
  parameters: { speed: 1, elements: 10, degree: 3, continuity: 0, settling: 3, time: 1.2, dt: 0.005 },
  run({ settling, time, dt, ...settings }, host) {
    const { speed } = settings;
    if (!(speed > 0 && dt > 0 && time > dt && settling > 0))
      throw new InputError('The speed, settling and dt must be positive, and time above dt.');
    // A short turn of the cylinder starts the shedding early.
    const spin = (t: number): number => (t < 0.2 ? 20 * speed * Math.sin(5 * Math.PI * t) ** 2 : 0);
    // Two steps of backward Euler damp the sudden start, which would ring at θ = ½.
    const start = solve(channel({ ...settings, spin, theta: 1 }).problem, { duration: 8 * dt, steps: 2 }).state;
    const { problem, force, view } = channel({ ...settings, spin, theta: 0.5 });
    const long = { duration: settling, steps: Math.ceil(settling / (4 * dt)), tolerance: 1e-2 };
    const settled = solve(problem, { from: start, ...long }).state;

    const times: number[] = [];
    const drag: number[] = [];
    const lift: number[] = [];
    const series = Object.entries({ drag, lift }).map(([name, y]) => ({ name, x: times, y }));
    host.curve({ title: 'Forces', x: { label: 'time' }, y: { label: 'coefficient' }, series });
    solve(problem, {
      from: settled,
      duration: time,
      steps: Math.ceil(time / dt),
      tolerance: 1e-3,
      onStep(state) {
        // The force belongs to the middle of the step.
        times.push(state.time - state.dt / 2);
        const [along, across] = coefficients(force(state, 'cylinder'), speed);
        drag.push(along);
        lift.push(across);
        if (state.step % 10 === 0) host.show(() => view(state));
      },
    });
    const number = strouhal(times, lift, { length: DIAMETER, speed });
    const lastPeriod = times.findIndex((t) => t > times.at(-1)! - DIAMETER / speed / number);
    const range = (values: number[]): number[] => [Math.min, Math.max].map((f) => f(...values.slice(lastPeriod)));
    return { strouhal: number, dragRange: range(drag), liftRange: range(lift) };
  },
});
