import { InputError } from 'pistou';
import { study } from 'pistou/fem';
import { exactRing, iteratedErrors, matchedErrors } from './_matching.js';
import { formulations, ring } from './_ring.js';

export default study({
  description: 'Membrane locking of a thin ring, seen in its spectrum. With --out it plots the locking indicator.',
  parameters: { formulation: 'full', degree: 2, elements: 64, mode: 2, overkill: 2048 },
  choices: { formulation: formulations },
  run({ formulation, degree, elements, mode, overkill }, host) {
    if (![degree, elements, mode, overkill].every(Number.isInteger) || degree < 2)
      throw new InputError('The ring needs whole numbers, and degree 2 or more to bend.');
    if (mode < 2 || 2 * mode >= elements)
      throw new InputError('The mode must be from 2 to below half the elements. Modes 0 and 1 are rigid motions.');
    const coarse = ring(formulation, degree, elements);

    if (host.out) {
      // Without locking the error depends on n/N alone, so the curves of the two meshes agree.
      const stride = Math.ceil(elements / 64);
      const waves = Array.from({ length: Math.ceil((elements / 2 - 2) / stride) }, (_, k) => 2 + stride * k);
      const fine = waves.map((n) => Math.max(2, Math.round((n * overkill) / elements)));
      const curve = (cells: number, numbers: number[], errors: number[]) => ({
        name: `${cells} elements`,
        x: numbers.map((n) => (2 * n) / cells),
        y: errors.map(Math.abs),
      });
      const series = [
        curve(
          elements,
          waves,
          matchedErrors(coarse, waves).map(([lower]) => lower),
        ),
        curve(overkill, fine, iteratedErrors(ring(formulation, degree, overkill), fine)),
      ];
      host.curve({ title: 'Locking', x: { label: 'n / N' }, y: { label: 'eigenvalue error', log: true }, series });
    }
    const [pair] = matchedErrors(coarse, [mode]);
    return { eigenvalueError: pair[0], pair, exactEigenvalue: exactRing(mode).transverse };
  },
});
