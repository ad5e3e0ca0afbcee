import js from '@eslint/js';
import typescript from 'typescript-eslint';

// A folder of src/ may import its own layer and those after it.
const layers = [
  ['cli'],
  ['optimise'],
  ['report', 'io'],
  ['materials'],
  ['physics'],
  ['study'],
  ['design'],
  ['solvers'],
  ['assembly'],
  ['spaces'],
  ['geometry'],
  ['linalg'],
];

const denseStatements = [
  {
    selector: 'VariableDeclarator[id.type=ArrayPattern] > ArrayExpression.init:not(:has(> SpreadElement))',
    message: 'Give each value a declaration of its own.',
  },
  {
    selector: ':not(ExpressionStatement, ForStatement, ArrowFunctionExpression) > AssignmentExpression',
    message: 'Make the assignment a statement of its own.',
  },
];

const entries = ['src/*.ts', 'laws/index.ts'];
const onlyExports = {
  selector: 'Program > :not(ExportNamedDeclaration[source], ExportAllDeclaration)',
  message: 'An entry file holds nothing but `export … from`.',
};
// No folder may go through an entry, which would reach every layer.
const anEntry = '^(\\.\\./)+(fem|splines|physics|design)\\.js$';

const forbid = (files, regex, message) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: [{ regex, message }] }] },
});
const ownPackage = '^pistou(/|$)';

export default typescript.config(
  { ignores: ['dist', 'results'] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    rules: {
      'no-undef': 'off',
      'no-nested-ternary': 'error',
      'no-multi-assign': 'error',
      'no-sequences': ['error', { allowInParentheses: false }],
      'no-return-assign': ['error', 'always'],
      'no-restricted-syntax': ['error', ...denseStatements],
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
    },
  },
  {
    files: ['{transforms,laws,src}/**/*.ts'],
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  { files: entries, rules: { 'no-restricted-syntax': ['error', onlyExports] } },
  forbid(['src/*.ts'], `^\\./cli/|${ownPackage}`, 'The library does not depend on its command line.'),
  forbid(['src/index.ts'], `^(?!\\.\\./transforms/)`, 'The entry `pistou` holds the transforms alone.'),
  forbid(['transforms/**'], `^(\\.\\./)+(src|laws)/|${ownPackage}`, 'Imports run src → laws → transforms.'),
  forbid(['laws/**'], `^(\\.\\./)+src/|${ownPackage}`, 'Imports run src → laws → transforms.'),
  forbid(['examples/**'], '^(\\.\\./)+(src|laws|transforms)/', 'Examples use the public interface alone.'),
  ...layers.slice(1).map((folders, i) =>
    forbid(
      folders.map((folder) => `src/${folder}/**`),
      `^(\\.\\./)+(${layers
        .slice(0, i + 1)
        .flat()
        .join('|')})/|${anEntry}|${ownPackage}`,
      `Inside src, imports run ${layers.map((layer) => layer.join(', ')).join(' → ')}.`,
    ),
  ),
);
