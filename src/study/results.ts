// The curves and tables that a study hands to its host.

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
