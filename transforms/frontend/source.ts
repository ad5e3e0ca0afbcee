import {
  type ClassExpression,
  type Function as FunctionNode,
  type ObjectExpression,
  parseExpressionAt,
  type Property,
} from 'acorn';
import { memo } from '../memo.js';

/** A function's text and syntax tree. The `start` and `end` of a node are offsets into `text`. */
export interface Source {
  fn: object;
  text: string;
  node: FunctionNode;
  /** How many characters were put before the function's own text to make it an expression. */
  prefix: number;
}

const trees = new Map<string, Omit<Source, 'fn'> | undefined>();
const sources = new WeakMap<object, Source | undefined>();

function parseText(own: string): Omit<Source, 'fn'> | undefined {
  // A method's text, `energy(F) {…}`, is an expression only inside braces.
  for (const prefix of [0, 1]) {
    const text = prefix ? `{${own}}` : own;
    try {
      const tree = parseExpressionAt(text, 0, {
        ecmaVersion: 'latest',
        allowImportExportEverywhere: true,
        allowSuperOutsideMethod: true,
        checkPrivateFields: false,
      });
      const node = prefix ? ((tree as ObjectExpression).properties[0] as Property).value : tree;
      const isFunction = node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression';
      if (isFunction && tree.end === text.length) return { text, node, prefix };
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
    }
  }
  return undefined;
}

/** Undefined for what has no readable source: native and bound functions, and classes. */
export function sourceOf(fn: object): Source | undefined {
  return memo(sources, fn, () => {
    const own = Function.prototype.toString.call(fn);
    const tree = memo(trees, own, () => parseText(own));
    return tree && { fn, ...tree };
  });
}

const classes = new WeakMap<object, ClassExpression | undefined>();

/** The syntax tree of a class, with offsets into its own text. */
export function classOf(type: object): ClassExpression | undefined {
  return memo(classes, type, () => {
    const text = Function.prototype.toString.call(type);
    if (!/^class\b/.test(text)) return undefined;
    const options = { ecmaVersion: 'latest', allowImportExportEverywhere: true, checkPrivateFields: false } as const;
    return parseExpressionAt(text, 0, options) as ClassExpression;
  });
}
