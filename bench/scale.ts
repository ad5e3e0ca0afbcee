import { checkEqual, hasPetsc, show, twistedBlock } from './peers/programs.js';

export const onlyWhenNamed = true;

/** The twisted block with a million unknowns, through PETSc on one rank and on two. `PISTOU_BENCH_N` gives another n. */
export default function (): void {
  if (!hasPetsc()) return;
  const options = [`--set=n=${process.env.PISTOU_BENCH_N ?? 69}`, '--solver=petsc', '--threads=1'];
  const [one, two] = [1, 2].map((ranks) => {
    const run = twistedBlock(options, ranks);
    console.log(
      `${run.unknowns} unknowns on ${ranks === 1 ? 'one rank' : 'two ranks'}, ${run.iterations} Newton iterations`,
    );
    show('whole process', run.wallSeconds, 's');
    show('peak memory, all ranks together', run.peakBytes / 1e9, 'GB');
    return run;
  });
  console.log('Two ranks against one');
  show('difference in energy and torque', checkEqual(one, two, ['strainEnergy', 'torque']), '', { most: 1e-9 });
  show('speed', one.wallSeconds / two.wallSeconds, '', { least: 1.5 });
}
