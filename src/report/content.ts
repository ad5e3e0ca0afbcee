import type { Picture } from '../geometry/picture.js';
import type { Curve, Table } from '../study/results.js';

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
