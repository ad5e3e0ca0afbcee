import { pistou } from '../cli.js';

export const sets = (settings: object) =>
  Object.entries(settings).flatMap(([name, value]) => ['--set', `${name}=${value}`]);

/** `pistou run solid` with these settings. */
export const runSolid = (settings: object, cwd?: string, ...flags: string[]) =>
  pistou(['run', 'solid', ...sets(settings), ...flags, '--json'], cwd);

/** A unit square of two quadrilaterals, `low` and `high`. */
export const layers = `*NODE
1, 0, 0
2, 1, 0
3, 0, 0.5
4, 1, 0.5
5, 0, 1
6, 1, 1
*ELEMENT, TYPE=CPE4, ELSET=low
1, 1, 2, 4, 3
*ELEMENT, TYPE=CPE4, ELSET=high
2, 3, 4, 6, 5
`;
