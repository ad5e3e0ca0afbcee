// The scalar functions of the IR. Each means what it does in JavaScript.

// prettier-ignore
export const mathNames = [
  'sqrt', 'cbrt', 'exp', 'expm1', 'log', 'log1p', 'log2', 'log10', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'atan2',
  'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh', 'hypot', 'pow', 'abs', 'sign', 'floor', 'ceil', 'round', 'trunc',
  'fround', 'imul', 'clz32',
] as const;
export type MathName = (typeof mathNames)[number];

/** The binary operators, each with its JavaScript symbol. */
export const operators = {
  add: ['+', (a, b) => a + b],
  sub: ['-', (a, b) => a - b],
  mul: ['*', (a, b) => a * b],
  div: ['/', (a, b) => a / b],
  mod: ['%', (a, b) => a % b],
  bitAnd: ['&', (a, b) => a & b],
  bitOr: ['|', (a, b) => a | b],
  bitXor: ['^', (a, b) => a ^ b],
  shiftLeft: ['<<', (a, b) => a << b],
  shiftRight: ['>>', (a, b) => a >> b],
  shiftUnsigned: ['>>>', (a, b) => a >>> b],
} satisfies Record<string, [string, (a: number, b: number) => number]>;
export type Operator = keyof typeof operators;

/**
 * `sech` is here so that the derivatives of tanh neither cancel nor overflow. The last two matter only where ties are
 * broken: `displace(x, k)` is x as entry k of an inner derivative's argument, and `lean` is the intrinsic of that name.
 */
export type Primitive = MathName | Operator | 'neg' | 'sech' | 'displace' | 'lean';

export const evaluate = {
  ...Object.fromEntries(mathNames.map((name) => [name, Math[name]])),
  ...Object.fromEntries(Object.entries(operators).map(([name, [, apply]]) => [name, apply])),
  neg: (x: number) => -x,
  sech: (x: number) => 1 / Math.cosh(x),
  displace: (x: number) => x,
  lean: () => 0,
} as Record<Primitive, (...args: number[]) => number>;

const primitives = new Set(Object.keys(evaluate));

export const isPrimitive = (op: string): op is Primitive => primitives.has(op);

const cheap = new Set<string>([
  'displace',
  'lean',
  'neg',
  'abs',
  'sign',
  'floor',
  'ceil',
  'round',
  'trunc',
  ...Object.keys(operators),
]);

/** Whether an operation costs more to compute again than to store. */
export const isCostly = (op: string): boolean => op === 'foreign' || (isPrimitive(op) && !cheap.has(op));
