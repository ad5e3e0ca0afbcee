// The public entry `pistou/design`: exact gradients of a solution, and optimisation with them. Files and reports are
// wired in here, as src/design lies below them.
import { existsSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { InputError, requireKeys } from '../transforms/errors.js';
import type { State } from './assembly/terms.js';
import { type Shown, type View, view } from './assembly/view.js';
import type { Design } from './design/design.js';
import { minimise, type Optimum, type SearchOptions } from './design/optimiser/optimise.js';
import type { Store } from './design/optimiser/record.js';
import { writeAtomically } from './io/files.js';
import { writeGmsh } from './io/gmsh/write.js';
import { writeSplines } from './io/spline/index.js';
import { defaultContext } from './solvers/context.js';
import type { MeshDomain } from './spaces/mesh-domain.js';
import type { Domain } from './spaces/space.js';
import type { SplineDomain } from './spaces/spline/index.js';
import type { Host } from './study.js';

export { checkGradient } from './design/check.js';
export type { Morph } from './design/definition.js';
export { type Design, design, type Evaluation } from './design/design.js';
export { meshExtension } from './design/shape/extension.js';
export { freeForm } from './design/shape/free-form.js';
export { netOf } from './design/shape/net.js';
export type { Optimum };

/** The search, and what is kept and shown of it. */
export interface OptimiseOptions<F, P, V> extends SearchOptions<V> {
  /** A file that is written after each trial. If it exists, the run goes on from it. */
  resume?: string;
  /** A study's host, which is given the history, the designs before and after, and the optimised shape. */
  host?: Host;
  /** What to show of the two designs, as for `view`, or a function that makes the picture. */
  show?: readonly Shown<F, P>[] | ((state: State<P>) => View);
}

const extensionOf = (domain: Domain): string => ('mesh' in domain ? '.msh' : '.xml');

/** Writes the geometry of a state with its groups: a mesh for Gmsh, and splines as G+Smo XML. */
export function writeShape(path: string, { domain }: { domain: Domain }, { geometry }: State): void {
  if (extname(path) !== extensionOf(domain))
    throw new InputError(`This shape is written as a ${extensionOf(domain)} file, which ${path} is not.`);
  if ('mesh' in domain) writeGmsh(path, { ...(domain as MeshDomain).mesh, coordinates: geometry });
  else writeSplines(path, (domain as SplineDomain).shape(geometry));
}

function storeAt(path: string): Store {
  const read = (): string | undefined => {
    try {
      return existsSync(path) ? readFileSync(path, 'utf8') : undefined;
    } catch (error) {
      throw new InputError(`Cannot resume from ${path}: ${(error as Error).message}.`);
    }
  };
  return { name: path, read, write: (text) => writeAtomically(path, text) };
}

function report({ problem }: Design, optimum: Optimum, { host, show }: OptimiseOptions<unknown, object, never>): void {
  const { history, initial, state, feasible, reason } = optimum;
  const failures = history.flatMap(({ failure }) => failure ?? []);
  if (reason === 'stalled')
    defaultContext().warn(
      `The optimiser stalled before it converged.${failures.length ? ` Its last failed trial: ${failures.at(-1)}` : ''}`,
    );
  if (!feasible) defaultContext().warn('No design met the constraints. The one that came closest is kept.');
  if (!host) return;
  if (host.out && state.geometry !== problem.start.geometry)
    writeShape(join(host.out, `optimised${extensionOf(problem.domain)}`), problem, state);
  const x = [...history.keys()].filter((k) => !history[k].failure);
  for (const name of ['objective', 'violation'] as const) {
    const y = x.map((k) => history[k][name]!);
    const title = `History of the ${name}`;
    const log = y.every((v) => v > 0) && Math.max(...y) > 100 * Math.min(...y);
    if (y.some(Boolean))
      host.curve({
        title,
        x: { label: 'iteration' },
        y: { label: name, log },
        series: [{ name, x, y, style: 'both' }],
      });
  }
  const rows = history.flatMap(({ failure }, k) => (failure ? [[k, failure]] : []));
  if (rows.length) host.table({ title: 'Trials that were stepped back from', columns: ['iteration', 'cause'], rows });
  for (const [name, own] of Object.entries({ before: initial.state, after: state }))
    host.show(() => (typeof show === 'function' ? show(own) : view(problem, own, show)), name);
}

/** Minimises a design's objective. The result is the best feasible design that was tried. */
export async function optimise<F, P extends object, V, Q>(
  design: Design<F, P, V, Q>,
  options: OptimiseOptions<NoInfer<F>, NoInfer<P>, NoInfer<V>> = {},
): Promise<Optimum<P, V, Q>> {
  const search = ['lower', 'upper', 'scale', 'method', 'iterations', 'tolerance', 'feasibility', 'warm'];
  requireKeys('option', options, [...search, 'resume', 'host', 'show']);
  const own = design as unknown as Design;
  const loose = options as OptimiseOptions<unknown, object, never>;
  const store = options.resume ? storeAt(options.resume) : undefined;
  return (await minimise(own, loose, store, (optimum) => report(own, optimum, loose))) as unknown as Optimum<P, V, Q>;
}
