import { freeForm, meshExtension, netOf } from 'pistou/design';
import { annulus, refine, splineDomain, splines } from 'pistou/splines';

/** A rational space, finer than its geometry. */
export const ringSpace = () =>
  splines(splineDomain(refine(annulus({ inner: 1, outer: 2, to: 1 }), { degree: 2 }), { elements: 2 }), { degree: 2 });

const morphed = (morph) => ({ variables: { offsets: morph.start }, morph });

/** For each kind of variable: whether it needs splines, and its part of a design. */
export const kinds = {
  'law parameters': [false, (body) => ({ variables: { parameters: { material: body.start.parameters.material } } })],
  loads: [false, () => ({ variables: { parameters: { traction: [0.02, -0.05] } } })],
  'prescribed values': [false, () => ({ variables: { parameters: { pull: 0.05 } } })],
  'a parameter field': [false, (body) => ({ variables: { fields: { stiffness: body.start.fields.stiffness } } })],
  nodes: [false, (body) => ({ variables: { points: netOf(body).points } })],
  'a function of a few numbers': [
    false,
    (body) => {
      const { points } = netOf(body);
      const changes = ({ taper, length }) => ({
        points: points.map(([x, y]) => [length * x, y * Math.exp(-taper * x)]),
        parameters: { pull: 0.05 * length ** 2 },
      });
      return { variables: { taper: 0.1, length: 1.1 }, changes };
    },
  ],
  'a lattice': [false, (body) => morphed(freeForm(body, { controls: 3, fixed: ['left'] }))],
  'a mesh extension': [
    false,
    (body) => morphed(meshExtension(body, { moving: 'top', sliding: ['left'], spacing: 0.5 })),
  ],
  'control points': [true, (body) => ({ variables: { points: netOf(body).points } })],
  weights: [true, (body) => ({ variables: { weights: netOf(body).weights } })],
};
