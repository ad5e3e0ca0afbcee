import { formatNumber, tickFormat, ticks } from '../numbers.js';
import type { Range } from '../quantities.js';
import { rampGradient } from './colours.js';
import { element } from './dom.js';

/** A uniform solution varies by about this much after a solve, which is no pattern to show. */
const isConstant = ([low, high]: [number, number]) => high - low <= 1e-10 * Math.max(Math.abs(low), Math.abs(high));

/** The position of a value on the bar, from 0 to 1. NaN stays NaN. */
export function shading(range: Range): (value: number) => number {
  if (!range) return () => NaN;
  const [low, high] = range;
  return isConstant(range) ? (value) => 0.5 + 0 * value : (value) => (value - low) / (high - low);
}

function tickMarks(range: [number, number], width: number): HTMLElement[] {
  const format = isConstant(range) ? formatNumber : tickFormat(...range);
  let values = [range[0]];
  if (!isConstant(range)) {
    const longest = Math.max(...ticks(...range, 10).map((value) => format(value).length));
    values = ticks(...range, Math.max(3, Math.min(10, Math.floor(width / (7 * longest + 14)))));
  }
  return values.map((value) => {
    const mark = element('span', '', format(value));
    mark.style.left = `${100 * shading(range)(value)}%`;
    return mark;
  });
}

function describe(range: Range): string {
  if (!range) return 'no values in this step';
  if (isConstant(range)) return `constant, ${formatNumber(range[0])}`;
  const [low, high] = range;
  const digits = 4 + Math.max(0, Math.floor(Math.log10(Math.max(-low, high) / (high - low))));
  return `min ${formatNumber(low, digits)} · max ${formatNumber(high, digits)}`;
}

/** The bar spans `range`; its caption gives the extremes of the step that is shown. */
export function drawColourBar(root: HTMLElement, title: string, range: Range, step: Range, gaps: boolean): void {
  const extremes = describe(step) + (gaps && step ? ' · grey: not finite' : '');
  root.replaceChildren(element('div', 'caption', element('b', '', title), element('span', '', extremes)));
  if (!range) return;
  const bar = element('div', 'ramp');
  bar.style.background = isConstant(range) ? rampGradient(0.5, 0.5) : rampGradient();
  root.append(bar, element('div', 'ticks', ...tickMarks(range, root.clientWidth - 32)));
}
