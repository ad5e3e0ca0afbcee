import { checkEqual, dolfinx, hasDolfinx, show, twistedBlock } from './peers/programs.js';

/** The twisted block at n = 20, from the start of the process to its end. */
export default function (): void {
  const [ours, alone] = [[], ['--threads=1']].map((options) => twistedBlock(['--set=n=20', ...options]));
  console.log(`Whole process, ${ours.unknowns} unknowns, ${ours.iterations} Newton iterations`);
  show('default settings', ours.wallSeconds, 's');
  show('one thread', alone.wallSeconds, 's');
  show('peak memory', ours.peakBytes / 1e9, 'GB', { most: 1.5 });
  if (!hasDolfinx()) return;
  // Its forms are compiled once and kept, which is not counted.
  dolfinx('solve', 2, 1);
  const theirs = dolfinx('solve', 20, 1);
  checkEqual(ours, theirs, ['unknowns', 'strainEnergy', 'torque']);
  show(`DOLFINx with MUMPS on one core, ${theirs.iterations} iterations`, theirs.wallSeconds, 's');
  show('its peak memory', theirs.peakBytes / 1e9, 'GB');
  show('default settings / DOLFINx', ours.wallSeconds / theirs.wallSeconds, '', { most: 1 });
  show('one thread / DOLFINx', alone.wallSeconds / theirs.wallSeconds);
}
