// The terms that tie the parts of a flow's mesh together, wherever they meet at the time.
import type { Viscosity } from '../../../../laws/transport.js';
import { InputError } from '../../../../transforms/errors.js';
import type { State, Term } from '../../../assembly/terms.js';
import type { MeshDomain } from '../../../spaces/mesh-domain.js';
import { type Contact, meshInterface } from '../../../spaces/mesh-interface.js';
import type { Region } from '../../../spaces/space.js';
import type { Model } from '../model.js';
import type { FlowFields, FlowOptions, FlowParameters, Sliding } from '../options.js';
import { interfaceForm, wallForm } from './coupling.js';

export function slidingTerms(
  { velocity, fluid, heat, motion }: FlowOptions,
  { on, walls = [], penalty = 30 }: Sliding,
  model: Model,
): Term<FlowFields, FlowParameters>[] {
  const { mesh } = velocity.domain as MeshDomain;
  const contactAt = meshInterface(mesh, on, 2 * velocity.degree + mesh.dimension - 1);
  const start = contactAt(mesh.coordinates);
  const alone = on.find((name) => !start.touching.has(name));
  if (alone)
    throw new InputError(`At the start, "${alone}" faces no other sliding facet. List both sides of an interface.`);

  const coupling = { fluid: fluid as Viscosity, heat, model, penalty: penalty * velocity.degree ** 2 };
  const where = (pick: (contact: Contact) => Region): Term['on'] =>
    motion ? ({ geometry }: State) => pick(contactAt(geometry)) : pick(start);
  const atRest = wallForm(coupling, {});
  return [
    { name: 'interface', on: where(({ covered }) => covered), weak: interfaceForm(coupling) },
    ...on.map((name) => {
      const wall = walls.findLast((one) => one.on === name);
      return {
        name: `wall ${name}`,
        on: where(({ bare }) => bare[name]),
        weak: wall ? wallForm(coupling, wall) : atRest,
      };
    }),
  ];
}
