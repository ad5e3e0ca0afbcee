import * as Plot from '@observablehq/plot';
import type { Chart, Trace } from '../charts.js';
import type { Axis } from '../../study/results.js';
import { formatNumber, tickFormat, ticks } from '../numbers.js';
import { rampColour, rampGradient, seriesColours } from './colours.js';
import { element, mountAll, onWidth } from './dom.js';

interface Point {
  x: number;
  y: number;
  name: string;
}

/** The part of the ramp that shows on light and dark pages alike. */
const RAMP_FROM = 0.15;
const RAMP_TO = 0.88;
const MAX_NAMED_SOLVES = 6;

const usesRamp = ({ traces, ordered }: Chart) => ordered && traces.length > MAX_NAMED_SOLVES;

function colourOf(chart: Chart, k: number): string {
  if (usesRamp(chart) || chart.traces.length > seriesColours.length)
    return rampColour(RAMP_FROM + ((RAMP_TO - RAMP_FROM) * k) / (chart.traces.length - 1));
  return seriesColours[k];
}

const superscript = (n: number) => [...String(n)].map((digit) => '⁻⁰¹²³⁴⁵⁶⁷⁸⁹'['-0123456789'.indexOf(digit)]).join('');

function scaleOf({ log }: Axis, values: number[], count: number) {
  let low = values.reduce((a, b) => Math.min(a, b));
  let high = values.reduce((a, b) => Math.max(a, b));
  if (log && (high >= 10 * low || high === low)) {
    // 10⁻³²⁰ and 10³⁰⁸ are near the ends of double precision.
    const first = Math.max(-320, Math.floor(Math.log10(low) + 1e-9) - Number(high === low));
    const last = Math.min(308, Math.ceil(Math.log10(high) - 1e-9));
    const stride = Math.ceil((last - first) / (count + 1));
    const powers = Array.from({ length: last - first + 1 }, (_, k) => first + k).filter((p) => p % stride === 0);
    const format = (x: number) => (x === 1 ? '1' : `10${superscript(Math.round(Math.log10(x)))}`);
    return { type: 'log' as const, domain: [10 ** first, 10 ** last], ticks: powers.map((p) => 10 ** p), format };
  }
  const whole = values.every(Number.isInteger) && high > low;
  // Differences at the level of rounding errors are no shape to fill the plot with.
  if (high - low <= 1e-12 * Math.abs(high)) {
    const margin = Math.abs(high) / 10 || 1;
    low = low - margin;
    high = high + margin;
  }
  const format = tickFormat(low, high);
  const marks = ticks(low, high, count).filter((x) => !whole || Number.isInteger(x));
  return { type: log ? ('log' as const) : ('linear' as const), domain: [low, high], ticks: marks, format };
}

function marksOf({ style }: Trace, points: Point[], colour: string, crowd: number): Plot.Markish[] {
  if (style === 'bars') {
    const half = points.length > 80 ? 0.5 : 0.3;
    const sides = { x1: ({ x }: Point) => x - half, x2: ({ x }: Point) => x + half };
    return [Plot.rectY(points, { ...sides, y: 'y', fill: colour, fillOpacity: 0.75, shapeRendering: 'crispEdges' })];
  }
  const pen = crowd > 24 ? { strokeWidth: 1, strokeOpacity: Math.max(0.3, 24 / crowd) } : { strokeWidth: 1.8 };
  // A point between two gaps would not show as a line.
  const isolated = (_: Point, i: number) => !Number.isFinite(points[i - 1]?.y) && !Number.isFinite(points[i + 1]?.y);
  const dots = style === 'line' ? points.filter(isolated) : points;
  const sparseRadius = style === 'points' ? 3.2 : 2.6;
  return [
    style === 'points' ? null : Plot.line(points, { x: 'x', y: 'y', stroke: colour, ...pen }),
    Plot.dot(dots, { x: 'x', y: 'y', fill: colour, r: dots.length > 200 ? 1.6 : sparseRadius }),
  ];
}

function plot(chart: Chart, width: number): Element {
  const series = chart.traces.map(({ name, x, y }) =>
    x.map((at, i): Point => ({ x: at ?? NaN, y: y[i] ?? NaN, name: chart.labels?.[i] ?? name })),
  );
  const points = series.flat().filter(({ x, y }) => Number.isFinite(x + y));
  if (points.length === 0) return element('p', 'message', 'There are no points to draw.');
  const bars = chart.traces[0].style === 'bars';
  const xs = points.map(({ x }) => x);
  const ys = points.map(({ y }) => y);
  const x = scaleOf(chart.x, xs, Math.max(3, Math.floor(width / 70)));
  const y = scaleOf(chart.y, bars ? [0, ...ys] : ys, 7);
  if (bars) x.domain = [0.5, points.length + 0.5];
  const marginLeft = 36 + 7 * Math.max(...y.ticks.map((tick) => y.format(tick).length), 1);
  const axis = { labelAnchor: 'center', labelArrow: 'none', tickSize: 0, tickPadding: 7 } as const;
  const grid = { strokeOpacity: 0.08 };
  const title = ({ name, ...at }: Point) =>
    `${name}\n${chart.x.label}: ${formatNumber(at.x)}\n${chart.y.label}: ${formatNumber(at.y)}`;
  return Plot.plot({
    width,
    height: Math.round(Math.min(380, Math.max(260, 0.6 * width))),
    marginLeft,
    marginTop: 8,
    marginRight: 14,
    marginBottom: 44,
    style: { fontSize: '12px' },
    ariaLabel: `${chart.y.label} against ${chart.x.label}`,
    x: { type: x.type, domain: x.domain, inset: 10 },
    y: { type: y.type, domain: y.domain, insetTop: 10, insetBottom: bars ? 0 : 10 },
    marks: [
      bars ? null : Plot.gridX(x.ticks, grid),
      Plot.gridY(y.ticks, grid),
      Plot.frame({ strokeOpacity: 0.25 }),
      Plot.axisX(x.ticks, { ...axis, label: chart.x.label, tickFormat: x.format, labelOffset: 40 }),
      Plot.axisY(y.ticks, { ...axis, label: chart.y.label, tickFormat: y.format, labelOffset: marginLeft - 2 }),
      ...chart.traces.flatMap((trace, k) => marksOf(trace, series[k], colourOf(chart, k), series.length)),
      Plot.tip(points, Plot.pointer({ x: 'x', y: 'y', title, stroke: 'var(--rule)' })),
    ],
  });
}

function legend(chart: Chart): HTMLElement {
  const { traces } = chart;
  if (usesRamp(chart)) {
    const ramp = element('i', 'ramp');
    ramp.style.background = rampGradient(RAMP_FROM, RAMP_TO);
    return element('div', 'legend', element('span', '', traces[0].name, ramp, traces.at(-1)!.name));
  }
  const entries = traces.flatMap(({ name, style }, k) => {
    if (chart.labels) return [];
    const swatch = element('i', style);
    swatch.style.color = colourOf(chart, k);
    return element('span', '', swatch, name);
  });
  return element('div', 'legend', ...entries);
}

export function start(): void {
  mountAll('.chart', (root, json) => {
    const chart = JSON.parse(json) as Chart;
    onWidth(root, (width) => root.replaceChildren(plot(chart, width), legend(chart)));
  });
}
