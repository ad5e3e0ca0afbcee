import { InputError } from 'pistou';
import { mapMesh, rectangleMesh, solve, study } from 'pistou/fem';
import { vonMises, withParameters } from 'pistou/laws';
import { solid } from 'pistou/physics';

const YIELD_STRAIN = 1e-3;

export default study({
  description: 'A thick cylinder of perfectly plastic metal in plane strain, expanded until its pressure levels off.',
  parameters: { outer: 2, yieldStress: 1, elements: 24, steps: 12 },
  run({ outer, yieldStress, elements, steps }, host) {
    if (!(outer > 1)) throw new InputError(`The outer radius must be above the inner one, 1, not ${outer}.`);
    if (!(yieldStress > 0)) throw new InputError(`The yield stress must be positive, not ${yieldStress}.`);
    const law = withParameters(vonMises, { yieldStress, E: yieldStress / YIELD_STRAIN, hardening: 0 });
    // The wall is a ring about the y axis, whose cells grow with the radius. Holding both faces gives plane strain.
    const strip = rectangleMesh({ divisions: [elements, 1], degree: 2 });
    const mesh = mapMesh(strip, ([s, t]) => [outer ** s, (t * (outer - 1)) / 4]);
    // The strain falls as 1/r², so this takes even the outside to some ten times its yield strain.
    const expansion = 6 * YIELD_STRAIN * outer ** 2;
    const wall = solid({
      mesh,
      law,
      kinematics: 'axisymmetric',
      mixed: true,
      supports: [
        { on: 'bottom', y: 0 },
        { on: 'top', y: 0 },
        { on: 'left', x: expansion },
      ],
    });
    const bore = (2 * Math.PI * (outer - 1)) / 4;
    const x = [0];
    const y = [0];
    host.curve({
      title: 'Pressure against expansion',
      x: { label: 'Displacement of the bore' },
      y: { label: 'Pressure' },
      series: [{ name: 'Pressure', x, y, style: 'both' }],
    });
    const { iterations, residuals } = solve(wall.problem, {
      steps,
      onStep(state) {
        host.show(() => wall.view(state));
        y.push(wall.reaction(state, 'left')[0] / bore);
        x.push(state.load * expansion);
      },
    });
    return { limitPressure: y.at(-1), iterations, lastResiduals: residuals.at(-1) };
  },
});
