import type { Picture } from '../geometry/picture.js';

export interface Axis {
  label: string;
  /** A logarithmic axis leaves out values that are not positive, and the report says how many. */
  log?: boolean;
}

export interface Series {
  name: string;
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** A line by default. */
  style?: 'line' | 'points' | 'both';
}

export interface Curve {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
}

export interface Table {
  title: string;
  columns: string[];
  rows: (string | number | boolean)[][];
}

/** The residual norms of one Newton solve, from before its first iteration. */
export interface Convergence {
  label: string;
  residuals: number[];
}

/** What a report shows. Every string is shown as text, never as markup. */
export interface Report {
  title: string;
  summary?: string;
  /** Why the run stopped early. */
  failure?: string;
  warnings?: string[];
  values?: Record<string, unknown>;
  parameters?: Record<string, unknown>;
  tables?: Table[];
  convergence?: Convergence[];
  curves?: Curve[];
  pictures?: Picture[];
}
