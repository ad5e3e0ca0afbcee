import { Option } from 'commander';
import { command } from '../command.js';
import { wholeNumber, withTables } from '../options.js';
import type { ParameterizeFlags } from '../parameterize.js';

const choice = (flags: string, description: string, names: string[]): Option =>
  new Option(flags, description).choices(names);

const parameterize = command(
  {
    name: 'parameterize',
    description: 'Fill a plane boundary with a spline patch that is proved not to fold.',
    examples: [
      'parameterize curves.xml --method h1 --out results',
      'parameterize outline.csv --tolerance 0.01 --save patch.xml',
      'parameterize rotor.xml --length 200 --twist 90 --save screw.xml',
    ],
  },
  async (file: string, flags: ParameterizeFlags) => (await import('../parameterize.js')).parameterizeFile(file, flags),
)
  .argument('<file>', 'spline curves or one surface (G+Smo, GeoPDEs), or a table of points in order: x, y[, curve]')
  .addOption(choice('--method <name>', 'the equations (default: h2)', ['h1', 'h2', 'winslow', 'unscaled']))
  .addOption(choice('--solver <name>', 'how to solve them (default: newton)', ['newton', 'anderson', 'pseudo-time']))
  .addOption(
    choice('--preconditioner <name>', 'for anderson (default: full)', ['identity', 'diagonal', 'block', 'full']),
  )
  .option('--tolerance <distance>', 'within which ends meet and sides are fitted (default: 1e-4 of the size)')
  .option('--match <distance>', 'give opposite sides the same parameter where they come this close')
  .option('--corners <x,y,…>', 'the positions of the four corners (default: the sharpest)')
  .option('--degree <n>', 'of fitted sides (default: 3), and the least of splines', wholeNumber(2, 8))
  .option('--elements <n>', 'at least this many spans in each direction', wholeNumber(1, 512))
  .option('--levels <n>', 'the coarser nets that give the start', wholeNumber(0, 10))
  .option('--refinements <n>', 'how often knots may be added at folds (default: 4)', wholeNumber(0, 12))
  .option('--samples <n>', 'in each direction, for the quality (default: 501)', wholeNumber(2, 10_001))
  .option('--length <distance>', 'sweep the patch along z, to a volume')
  .option('--twist <degrees>', 'turn it about the z-axis on the way')
  .option('--save <file.xml>', 'write the geometry')
  .option('--out <folder>', 'write a report and patch.xml there');

export default withTables(parameterize);
