import { InputError } from 'pistou';
import { study } from 'pistou/fem';
import { parameterize } from 'pistou/physics';
import { circle } from 'pistou/splines';

export default study({
  description: 'An O-grid between a lobed rotor and its casing, by elliptic grid generation.',
  parameters: { lobes: 3, depth: 0.3, gap: 0.05, method: 'h2' },
  choices: { method: ['h1', 'h2', 'winslow'] },
  run({ lobes, depth, gap, method }, host) {
    if (!(Number.isInteger(lobes) && depth >= 0 && depth < 1 && gap > 0))
      throw new InputError('The lobes must be a whole number, the depth from 0 to below 1, and the gap positive.');
    const rotor = (t: number): number[] => {
      const angle = 2 * Math.PI * t;
      const radius = 1 + depth * Math.cos(lobes * angle);
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    };
    const casing = circle({ radius: 1 + depth + gap });
    const grid = parameterize([rotor, casing], { method: method as 'h2', match: 3 * gap });
    host.show(grid.view);
    const { minScaledJacobian, meanScaledJacobian, area } = grid;
    return { minScaledJacobian, meanScaledJacobian, area, controlPoints: grid.patch.points.length };
  },
});
