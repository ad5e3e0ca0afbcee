import { Option } from 'commander';
import { command } from '../command.js';
import type { DiffOptions } from '../source.js';

export default command(
  {
    name: 'diff',
    description: "Write standalone source for a function's derivative, or for a law's stress and tangent.",
    examples: [
      'diff model.ts --function drag --mode adjoint',
      `diff model.ts --args '[[1, 2, 3], {"k": 2}]' --mode vector --language c --output model_dv.c`,
      'diff gent.ts',
    ],
  },
  async (file: string, options: DiffOptions) => (await import('../source.js')).diff(file, options),
)
  .argument('<file>', 'a .ts or .js file, or a law')
  .option('--function <name>', 'which export; the default or only one if left out')
  .addOption(new Option('--mode <mode>', 'tangent if left out').choices(['tangent', 'vector', 'adjoint']))
  .option('--wrt <argument>', 'by name or index; the first if left out')
  .option('--args <json>', 'an example of the arguments, for their shapes: a JSON array, or a .json file')
  .addOption(new Option('--language <name>', "if left out, that of the output's extension, or ts").choices(['ts', 'c']))
  .option('-o, --output <file>', 'write there, and not to standard output');
