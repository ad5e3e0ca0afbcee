import { InputError } from '../../../transforms/errors.js';
import { command, type Outcome } from '../command.js';
import { type LawOptions, withLaw } from '../options.js';

async function exportLaw(
  name: string | undefined,
  options: LawOptions & { umat?: true; output?: string },
): Promise<Outcome> {
  if (!options.umat) throw new InputError('Say what to write: --umat gives an Abaqus user material in C.');
  const [{ chosenLaw }, { isSolid }, { umatOf }, { deliver }] = await Promise.all([
    import('../law.js'),
    import('../../../laws/solid.js'),
    import('../../materials/umat.js'),
    import('../source.js'),
  ]);
  const law = await chosenLaw(name, options);
  if (!isSolid(law))
    throw new InputError(`A UMAT needs a hyperelastic or inelastic law, but ${law.name} is a ${law.kind}.`);
  const { code, props, statev } = umatOf(law);
  return deliver(code, options.output, { law: law.name, parameters: law.parameters, props, statev });
}

export default withLaw(
  command(
    {
      name: 'export',
      description: 'Write a law, with its generated tangent, as a user material for Abaqus.',
      examples: ['export gent.ts --umat --output umat.c', 'export von-mises --umat --set yieldStress=355'],
    },
    exportLaw,
  ),
)
  .option('--umat', "standalone C with Abaqus's UMAT calling convention")
  .option('-o, --output <file>', 'write there, and not to standard output');
