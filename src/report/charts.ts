import { InputError } from '../../transforms/errors.js';
import type { Axis, Curve, Series } from '../study/results.js';
import type { Convergence } from './content.js';
import { embedded, footnotes, html, type Markup } from './html.js';
import { counted, scientific } from './numbers.js';
import { evenly, extremes } from './thinning.js';

const MAX_POINTS = 6000;
const MAX_SOLVES = 500;
/** Where a residual of exactly zero is drawn, unless another is lower. */
const ZERO_RESIDUAL = 1e-16;
/** One diverging solve would otherwise flatten all the others. */
const HIGHEST_RESIDUAL = 1e8;

/** A series as the page gets it; `null` breaks the line. */
export interface Trace {
  name: string;
  style: NonNullable<Series['style']> | 'bars';
  x: (number | null)[];
  y: (number | null)[];
}

export interface Chart {
  x: Axis;
  y: Axis;
  traces: Trace[];
  /** The traces follow one another, so their colours are taken from a ramp. */
  ordered?: boolean;
  /** The name of each point of a chart's only trace, which then needs no legend. */
  labels?: string[];
}

const figure = (title: string, chart: Chart, notes: string[]) =>
  html`<section class="card">
    <h2>${title}</h2>
    <div class="chart">${embedded(chart)}</div>
    ${footnotes(notes)}
  </section>`;

const drawable = (value: number, axis: Axis) => Number.isFinite(value) && (!axis.log || value > 0);

export function curveCard({ title, x, y, series }: Curve): Markup {
  const notes: string[] = [];
  const traces = series.map(({ name, style = 'line', ...data }): Trace => {
    if (data.x.length !== data.y.length)
      throw new InputError(`The series "${name}" of "${title}" has ${data.x.length} x and ${data.y.length} y values.`);
    const values = Array.from(data.y, (value, i) => (drawable(data.x[i], x) && drawable(value, y) ? value : null));
    const lost = values.filter((value) => value === null).length;
    const cause = x.log || y.log ? 'not finite, or not positive on a logarithmic axis' : 'not finite';
    if (lost > 0) notes.push(`${name}: ${counted(lost, 'point')} left out (${cause}).`);
    // Keeping the peaks of a cloud would leave only its outliers.
    const cloud = style === 'points';
    const kept = cloud ? evenly(values.length, MAX_POINTS) : extremes(values, MAX_POINTS);
    const how = cloud ? 'evenly' : 'keeping the peaks';
    if (kept.length < values.length)
      notes.push(
        `${name}: ${counted(values.length, 'point')} thinned to ${kept.length.toLocaleString('en-US')}, ${how}.`,
      );
    return { name, style, x: kept.map((i) => (values[i] === null ? null : data.x[i])), y: kept.map((i) => values[i]) };
  });
  return figure(title, { x, y, traces }, notes);
}

const named = (solves: Convergence[]) =>
  solves
    .slice(0, 5)
    .map(({ label }) => label)
    .join(', ') + (solves.length > 5 ? ` and ${solves.length - 5} more` : '');

/** Every solve's residuals over its first, and the iterations that each took. */
export function convergenceCards(solves: Convergence[]): Markup[] {
  if (solves.length === 0) return [];
  const drawn = evenly(solves.length, MAX_SOLVES).map((k) => solves[k]);
  const relative = drawn.map(({ residuals }) => residuals.map((residual) => residual / residuals[0]));
  const floor = relative.flat().reduce((least, r) => (r > 0 && r < least ? r : least), ZERO_RESIDUAL);
  const plotted = (r: number): number | null => {
    if (r === 0) return floor;
    return r > 0 && r < Infinity ? Math.min(r, HIGHEST_RESIDUAL) : null;
  };
  const traces = drawn.map(({ label }, k): Trace => {
    const y = relative[k].map(plotted);
    return { name: label, style: solves.length > 24 ? 'line' : 'both', x: y.map((_, i) => i), y };
  });
  const notes: string[] = [];
  if (drawn.length < solves.length)
    notes.push(`Shows ${drawn.length} of ${counted(solves.length, 'solve')}, evenly spaced.`);
  const atRest = solves.filter(({ residuals }) => residuals[0] === 0);
  const broken = solves.filter(({ residuals }) => !residuals.every(Number.isFinite));
  if (relative.flat().includes(0)) notes.push(`A residual of exactly 0 is drawn at ${floor.toExponential(0)}.`);
  if (relative.flat().some((r) => r > HIGHEST_RESIDUAL && r < Infinity))
    notes.push(`Residuals above ${scientific(HIGHEST_RESIDUAL)} are drawn at that height.`);
  if (atRest.length > 0) notes.push(`Not drawn, as the first residual is 0: ${named(atRest)}.`);
  if (broken.length > 0) notes.push(`The residual is not finite in: ${named(broken)}.`);
  const axes = { x: { label: 'Iteration' }, y: { label: 'Relative residual', log: true } };
  const residuals = figure('Newton convergence', { ...axes, traces, ordered: true }, notes);
  if (solves.length === 1) return [residuals];

  const counts = solves.map(({ residuals }) => Math.max(residuals.length - 1, 0));
  const kept = extremes(counts, MAX_SOLVES);
  const style = kept.length < counts.length ? 'line' : 'bars';
  const effort: Chart = {
    x: { label: 'Solve' },
    y: { label: 'Iterations' },
    traces: [{ name: 'Iterations', style, x: kept.map((k) => k + 1), y: kept.map((k) => counts[k]) }],
    labels: kept.map((k) => solves[k].label),
  };
  const total = counts.reduce((sum, count) => sum + count);
  const summary = `${counted(total, 'iteration')} in ${counted(solves.length, 'solve')}.`;
  return [
    residuals,
    figure('Newton iterations', effort, style === 'bars' ? [summary] : [summary, 'Thinned, keeping the peaks.']),
  ];
}
