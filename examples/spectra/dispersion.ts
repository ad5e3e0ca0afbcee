import { dot, InputError } from 'pistou';
import { integrate, modes, problem, type ScalarAt, study } from 'pistou/fem';
import { dispersionRule, segment, splineDomain, splines, twoPointRegion } from 'pistou/splines';

const stiffness = ({ u }: { u: ScalarAt }): number => 0.5 * dot(u.grad, u.grad);
const kinetic = ({ u }: { u: ScalarAt }): number => 0.5 * u.value ** 2;

export default study({
  description: 'Eigenvalues of a string on quadratic splines, by Gauss or dispersion-minimising quadrature.',
  parameters: { rule: 'optimal', elements: 16, mode: 1, stretch: 1 },
  choices: { rule: ['optimal', 'gauss', 'blend', 'two-point'] },
  run({ rule, elements, mode, stretch }, host) {
    if (![mode, elements].every(Number.isInteger) || mode < 1 || mode > elements || !(stretch > 0))
      throw new InputError('The mode must be a whole number from 1 to that of the elements, and the stretch positive.');
    // Each cell is `stretch` times as long as the one before.
    const ends = [0];
    for (let e = 0; e < elements; e++) ends.push(ends[e] + stretch ** e);
    const domain = splineDomain(segment([0], [1]), { breaks: [ends.map((x) => x / ends[elements])] });
    const space = splines(domain, { degree: 2 });

    const errors = (name: string, count: number): number[] => {
      const place =
        name === 'two-point'
          ? { on: twoPointRegion(space) }
          : { rule: name === 'gauss' ? 5 : dispersionRule(name === 'blend' ? 'gauss3-gauss2' : 'end-point') };
      const string = problem({
        fields: { u: { space } },
        terms: [{ ...place, energy: stiffness }],
        prescribed: [{ field: 'u', on: 'boundary' }],
      });
      // Rayleigh's quotient, summed from squares, is free of the rounding in the matrices.
      return modes(string, string.start, { mass: [{ ...place, energy: kinetic }], count }).shapes.map((shape, k) => {
        const [K, M] = [stiffness, kinetic].map((density) => integrate(string, shape, density, place));
        return K / M / ((k + 1) * Math.PI) ** 2 - 1;
      });
    };

    if (host.out) {
      const count = Math.min(elements, 256);
      const x = Array.from({ length: count }, (_, k) => (k + 1) / elements);
      const series = [...new Set(['gauss', rule])].map((name) => ({ name, x, y: errors(name, count).map(Math.abs) }));
      host.curve({ title: 'Spectrum', x: { label: 'mode / elements' }, y: { label: 'error', log: true }, series });
    }
    return { eigenvalueError: errors(rule, mode)[mode - 1] };
  },
});
